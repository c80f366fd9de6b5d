use exprsmith::{Error, Generator, Grammar, Options};

fn lua() -> Generator {
    Generator::new(&Grammar::bundled("lua").unwrap(), &Options::new().seed(5).swarm(true)).unwrap()
}

#[test]
fn the_items_are_the_expressions_by_index() {
    let mut generator = lua();
    for (index, expr) in (0..300).zip(lua()) {
        assert_eq!(&expr.unwrap(), generator.get(index).unwrap());
    }
    let far = generator.iter().skip(4_000_000_000).step_by(7).nth(1).unwrap().unwrap();
    assert_eq!(&far, generator.get(4_000_000_007).unwrap());
}

#[test]
fn an_error_does_not_end_the_iteration() {
    let grammar = Grammar::parse(crate::ONLY_ZERO).unwrap();
    let generator = Generator::new(&grammar, &Options::new().size(3)).unwrap();
    let failed = generator.iter().take(2).map(|item| match item {
        Err(Error::NothingDefined { index, .. }) => index,
        other => panic!("{other:?}"),
    });
    assert!(failed.eq([0, 1]));
}

#[test]
fn get_keeps_its_meaning_beside_a_trait_like_itertools() {
    trait Tools: Iterator + Sized {
        fn get(mut self, index: usize) -> Option<Self::Item> {
            self.nth(index)
        }
    }
    impl<I: Iterator> Tools for I {}

    let mut generator = lua();
    let by_trait = generator.iter().get(3).unwrap();
    assert_eq!(generator.get(3).cloned(), by_trait);
}

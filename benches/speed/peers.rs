//! Other generators, on the same operators, writing the same text. None controls the size.
//!
//! Choosing evenly among the eleven operators gives 5.5 nodes on average. To compare at about 31
//! and 1,000 nodes, 2 or 7 levels of binary operators are put on top.

use arbitrary::{Arbitrary, Unstructured};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

/// Appends one expression.
pub type Peer = Box<dyn FnMut(&mut Vec<u8>)>;

#[derive(Arbitrary, Clone, Debug)]
enum Tree {
    X,
    Y,
    Z,
    Zero,
    One,
    Two,
    Neg(Box<Tree>),
    Add(Box<[Tree; 2]>),
    Sub(Box<[Tree; 2]>),
    Mul(Box<[Tree; 2]>),
    Div(Box<[Tree; 2]>),
}

const LEAVES: [Tree; 6] = [Tree::X, Tree::Y, Tree::Z, Tree::Zero, Tree::One, Tree::Two];
type Join = fn(Box<[Tree; 2]>) -> Tree;
const BINARY: [Join; 4] = [Tree::Add, Tree::Sub, Tree::Mul, Tree::Div];

impl Tree {
    /// Recursive, as these libraries' own trees are.
    fn write(&self, out: &mut Vec<u8>) {
        let (symbol, [left, right]): (&[u8; 3], &[Tree; 2]) = match self {
            Self::X => return out.push(b'x'),
            Self::Y => return out.push(b'y'),
            Self::Z => return out.push(b'z'),
            Self::Zero => return out.push(b'0'),
            Self::One => return out.push(b'1'),
            Self::Two => return out.push(b'2'),
            Self::Neg(operand) => {
                out.extend_from_slice(b"(-");
                operand.write(out);
                return out.push(b')');
            }
            Self::Add(operands) => (b" + ", operands),
            Self::Sub(operands) => (b" - ", operands),
            Self::Mul(operands) => (b" * ", operands),
            Self::Div(operands) => (b" / ", operands),
        };
        out.push(b'(');
        left.write(out);
        out.extend_from_slice(symbol);
        right.write(out);
        out.push(b')');
    }
}

fn derived(input: &mut Unstructured<'_>, levels: u32) -> arbitrary::Result<Tree> {
    let Some(below) = levels.checked_sub(1) else {
        return input.arbitrary();
    };
    Ok(input.choose(&BINARY)?(Box::new([derived(input, below)?, derived(input, below)?])))
}

pub fn arbitrary(levels: u32) -> Peer {
    const AMPLE: usize = 1 << 16;
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut bytes: Vec<u8> = vec![0; 2 * AMPLE];
    let mut used: usize = bytes.len();
    Box::new(move |out| {
        if used > AMPLE {
            rng.fill_bytes(&mut bytes[..used]);
            used = 0;
        }
        let mut input = Unstructured::new(&bytes[used..]);
        derived(&mut input, levels).expect("enough bytes").write(out);
        used = 2 * AMPLE - input.len();
    })
}

pub fn proptest(levels: u32) -> Peer {
    let binary = |operand: BoxedStrategy<Tree>| {
        (0..BINARY.len(), operand.clone(), operand)
            .prop_map(|(op, left, right)| BINARY[op](Box::new([left, right])))
    };
    let leaf = proptest::sample::select(LEAVES.to_vec());
    // These settings give about 31 nodes, so they stand for the first two levels.
    let free = leaf.prop_recursive(10, 400, 2, move |operand| {
        let neg = operand.clone().prop_map(|operand| Tree::Neg(Box::new(operand)));
        prop_oneof![1 => neg, 4 => binary(operand)]
    });
    let strategy = (2..levels).fold(free.boxed(), |operand, _| binary(operand).boxed());
    let mut runner = TestRunner::deterministic();
    Box::new(move |out| strategy.new_tree(&mut runner).expect("a tree").current().write(out))
}

pub fn bnf(levels: u32) -> Peer {
    let binary = |level: u32| {
        ["+", "-", "*", "/"].map(|op| format!("'(' <e{level}> ' {op} ' <e{level}> ')'")).join(" | ")
    };
    let mut rules: String = (0..levels)
        .rev()
        .map(|below| format!("<e{}> ::= {}\n", below + 1, binary(below)))
        .collect();
    rules += &format!("<e0> ::= 'x' | 'y' | 'z' | '0' | '1' | '2' | '(-' <e0> ')' | {}", binary(0));
    let grammar: bnf::Grammar = rules.parse().expect("a grammar");
    let mut walk = bnf::RandomWalk::from_seed([1; 32]);
    Box::new(move |out| {
        let text = grammar.generate_seeded_with_strategy(&mut walk).expect("an expression");
        out.extend_from_slice(text.as_bytes());
    })
}

//! The parser, on any bytes. The first picks a bundled grammar and a notation.

#![no_main]

use std::cell::RefCell;

use exprsmith::fuzz::{Decoder, Limits};
use exprsmith::{Grammar, Notation, Parens, ParseErrorKind, Parser, Renderer};

struct Tools {
    parser: Parser,
    renderer: Renderer,
    decoder: Decoder,
}

thread_local! {
    static TOOLS: RefCell<Vec<Tools>> = RefCell::new(tools());
}

fn tools() -> Vec<Tools> {
    let grammars = Grammar::bundled_names().map(|name| Grammar::bundled(name).unwrap());
    let in_each_notation = |grammar: Grammar| {
        [grammar.notation(), Notation::Polish, Notation::Lisp, Notation::Rpn].map(|notation| {
            Tools {
                parser: Parser::with_style(&grammar, notation, Parens::Minimal).unwrap(),
                renderer: Renderer::with_style(&grammar, notation, Parens::Minimal),
                decoder: Decoder::new(&grammar, &Limits::new().max_size(60)).unwrap(),
            }
        })
    };
    grammars.flat_map(in_each_notation).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    TOOLS.with_borrow_mut(|all| {
        let count = all.len();
        let Tools { parser, renderer, decoder } = &mut all[usize::from(choice) % count];
        // Random bytes seldom get far, so they also damage the text of a tree.
        let decoded = decoder.decode(bytes);
        let mut damaged = renderer.render(&decoded).into_bytes();
        if let [.., at, byte] = *bytes {
            let at = usize::from(at) % damaged.len();
            damaged[at] = byte;
        }
        let mut exprs = vec![decoded];
        for parsed in
            parser.lines(bytes).collect::<Vec<_>>().into_iter().chain(parser.lines(&damaged[..]))
        {
            match parsed {
                Ok(expr) => exprs.push(expr),
                Err(error) => {
                    assert!(error.line().get(error.span()).is_some(), "{error}");
                    assert!(error.kind() != ParseErrorKind::Limit, "{error}");
                }
            }
        }
        for expr in exprs {
            let text = renderer.render(&expr);
            let again = parser.parse(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert_eq!(renderer.render(&again), text);
        }
    });
});

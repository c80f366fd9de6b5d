//! A planted crash behind a constant that the grammar does not list.

pub const GRAMMAR: &str = r#"
[operators]
"<" = { arity = 2, precedence = 1 }
"%" = { arity = 2, precedence = 2 }
max = 2
bitxor = 2
bitnot = 1
n = { range = [0, 4294967295] }
"#;

pub fn check(text: &str) {
    if let Ok(value) = evalexpr::eval_int(text) {
        assert!(value != 0x5eed_c0de, "{text} is the constant");
    }
}

//! rhai's optimiser must keep the value of a script that runs without it.

use std::cell::RefCell;

use rhai::{Array, Dynamic, Engine, Map, OptimizationLevel, Scope};

use crate::Verdict;

pub const GRAMMAR: &str = include_str!("../grammars/rhai.toml");

thread_local! {
    static ENGINE: RefCell<Engine> = engine().into();
}

pub fn check(script: &str) -> Verdict {
    ENGINE.with_borrow_mut(|engine| {
        let Some(plain) = run(engine, script, OptimizationLevel::None) else {
            return Verdict::Rejected;
        };
        let optimised = run(engine, script, OptimizationLevel::Full);
        // The optimiser may drop code that would fail, so an error proves nothing.
        if plain.is_err() || optimised.as_ref() == Some(&plain) {
            return Verdict::Evaluated;
        }
        Verdict::Wrong(format!("{script}\n  plain: {plain:?}\n  optimised: {optimised:?}"))
    })
}

/// The value or the error, as text. `None` if the script does not compile.
fn run(
    engine: &mut Engine,
    script: &str,
    level: OptimizationLevel,
) -> Option<Result<String, String>> {
    let mut scope = scope();
    engine.set_optimization_level(level);
    let ast = engine.compile_with_scope(&scope, script).ok()?;
    let result = engine.eval_ast_with_scope::<Dynamic>(&mut scope, &ast);
    Some(result.map(|value| format!("{value:?}")).map_err(|error| error.to_string()))
}

/// The variables of the grammar.
fn scope() -> Scope<'static> {
    let mut scope = Scope::new();
    scope.push("i", 7_i64).push("j", -3_i64).push_constant("K", 42_i64);
    scope.push("f", 1.5_f64).push("b", true).push("s", "text");
    scope.push("a", Array::from([1_i64, 2, 3].map(Dynamic::from)));
    scope.push("m", Map::from([("p".into(), Dynamic::from(1_i64))]));
    scope
}

fn engine() -> Engine {
    // A run should repeat with its seed. This fails only if the seed is set already.
    let _ = rhai::config::hashing::set_hashing_seed(Some([1, 2, 3, 4]));
    let mut engine = Engine::new();
    engine.on_print(|_| ()).on_debug(|_, _, _| ()).disable_symbol("import");
    // A fuzzer finds the name, and disabling it as a symbol does not stop a call.
    engine.register_fn("sleep", |_: i64| ()).register_fn("sleep", |_: f64| ());
    engine.set_max_operations(2000).set_max_call_levels(8).set_max_expr_depths(128, 128);
    engine.set_max_string_size(2000).set_max_array_size(200).set_max_map_size(200);
    engine
}

//! Prints a small C program that shows a compiler's arithmetic, and the lines it should print.

use exprsmith::{Expr, Generator, Grammar, Options, Renderer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let grammar = Grammar::bundled("c")?;
    let generator = Generator::new(&grammar, &Options::new().sizes(5..=25).seed(1))?;
    let exprs: Vec<Expr> = generator.iter().take(5).collect::<Result<_, _>>()?;

    let mut renderer = Renderer::new(&grammar);
    print!("{}", renderer.program(&exprs)?);
    for (index, expr) in (0..).zip(&exprs) {
        println!("// {}", renderer.expected_line(expr, index).ok_or("c has values")?);
    }
    Ok(())
}

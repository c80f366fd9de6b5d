//! Text from outside, made fit for one line of a terminal.

/// `text` in at most `width` characters, with nothing that a terminal would act on.
pub fn one_line(text: &str, width: usize) -> String {
    let visible = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let line: String = text.chars().take(width.saturating_add(1)).map(visible).collect();
    match line.chars().count() > width {
        true => line.chars().take(width - 3).chain("...".chars()).collect(),
        false => line,
    }
}

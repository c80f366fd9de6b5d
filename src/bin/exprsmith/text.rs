//! Text from outside, made fit for a terminal.

/// `text` in at most `width` characters, with nothing that a terminal would act on.
pub fn one_line(text: &str, width: usize) -> String {
    let visible = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let line: String = text.chars().take(width.saturating_add(1)).map(visible).collect();
    match line.chars().count() > width {
        true => line.chars().take(width - 3).chain("...".chars()).collect(),
        false => line,
    }
}

/// The first `most` lines of a program, each `indent` further in, and a count of the others.
pub fn indented(text: &str, indent: usize, most: usize, width: usize) -> Vec<String> {
    let mut lines = text.lines().map(|line| one_line(&line.replace('\t', "    "), width));
    let mut shown: Vec<String> = lines.by_ref().take(most).collect();
    shown.extend(Some(lines.count()).filter(|&it| it > 0).map(|it| format!("({it} more lines)")));
    shown.iter().map(|line| format!("{:indent$}{line}", "")).collect()
}

/// As [`one_line`], for an expression or a program: line breaks and indentation become one space.
pub fn joined(text: &str, width: usize) -> String {
    one_line(&text.lines().map(str::trim_start).collect::<Vec<&str>>().join(" "), width)
}

/// A path as one word of a command, which is not taken for a flag.
pub fn shell_word(text: &str) -> String {
    let text = &if text.starts_with('-') { format!("./{text}") } else { text.to_owned() };
    match text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

//! The parts of the report that say what to do: rare entries, and weights to paste.

use exprsmith::{Grammar, RareEntry, Rarity, Steering, Survey};

const RARE_SHOWN: usize = 8;
const WAYS_IN_SHOWN: usize = 6;

pub fn rare_entries(survey: &Survey) -> Vec<String> {
    let mut rare = survey.rare_entries();
    let mut lines = Vec::new();
    for entry in rare.by_ref().take(RARE_SHOWN) {
        lines.push(match entry.nodes() {
            0 => format!("  {}: never", entry.name()),
            nodes => format!("  {}: 1 node in {}", entry.name(), survey.nodes() / nodes),
        });
        lines.extend(explain(&entry).iter().map(|line| format!("    {line}")));
    }
    if rare.len() > 0 {
        lines.push(format!("  and {} more", rare.len()));
    }
    if !lines.is_empty() {
        lines.insert(0, "\nrare entries".to_owned());
    }
    lines
}

/// The cause, and then what helps.
fn explain(entry: &RareEntry) -> Vec<String> {
    let share_flag = flag("share", &format!("{}=1%", entry.name()));
    let find = format!("{share_flag} finds weights");
    match entry.cause() {
        Rarity::Unreachable => vec![
            "no root sort leads to it, or the sort of an operand is turned off".to_owned(),
            "help: add an entry that takes its sort, or choose that sort with `start` or --sort"
                .to_owned(),
        ],
        Rarity::NoRoom => vec![
            "no tree of this size, profile and depth holds it, whatever its weight".to_owned(),
            "help: allow other sizes, or more depth".to_owned(),
        ],
        Rarity::Relabelled { drawn_share, .. } => vec![
            format!(
                "it is drawn for {}% of the nodes, but replaced where it is undefined or hides an operand",
                rounded(100.0 * drawn_share)
            ),
            format!("help: --defined=no keeps it, or {find}"),
        ],
        Rarity::ScarceSort { sort, share, weight, rival, rival_weight, ways_in, .. } => {
            let mut lines = vec![format!(
                "it needs the sort `{sort}`, which {}% of the nodes have",
                rounded(100.0 * share)
            )];
            if weight < rival_weight {
                lines.push(format!(
                    "the entries of `{sort}` weigh {} and those of `{rival}` {}, so large `{sort}` \
                     trees are rare",
                    rounded(*weight),
                    rounded(*rival_weight)
                ));
            }
            lines.push(match &ways_in[..ways_in.len().min(WAYS_IN_SHOWN)] {
                [] => format!(
                    "help: no other sort leads to it, so use {}, or {find}",
                    flag("sort", sort)
                ),
                names => {
                    format!("help: also raise what leads to it (`{}`); {find}", names.join("`, `"))
                }
            });
            lines
        }
        Rarity::ManyOperands { arity, .. } => vec![
            format!("it takes {arity} operands, and few trees spend their nodes that way"),
            format!("help: {find}"),
        ],
        Rarity::Outweighed { weight, total, .. } => vec![
            format!(
                "it weighs {} of {} in all, counting each row of `over`",
                rounded(*weight),
                rounded(*total)
            ),
            format!("help: {find}"),
        ],
        _ => vec![format!("help: {find}")],
    }
}

pub fn weights(steering: &Steering, grammar: &Grammar) -> Vec<String> {
    let as_flag =
        |(name, weight): (&str, f64)| flag("weight", &format!("{name}={}", number(weight)));
    let flags: Vec<String> = steering.weights().map(as_flag).collect();
    let mut lines = vec!["\nweights, as flags to add".to_owned(), format!("  {}", flags.join(" "))];
    // A grammar has no weights for single rows or arities.
    let entry = |name: &str| grammar.operators().iter().find(|op| op.entry() == name);
    if steering.weights().all(|(name, _)| entry(name).is_some()) {
        lines.push("\nor in a grammar that extends this one".to_owned());
        for (table, of_statements) in [("operators", false), ("statements", true)] {
            let own = steering.weights().filter(|(name, _)| {
                entry(name).is_some_and(|op| op.is_statement() == of_statements)
            });
            let mut keys = own
                .map(|(name, weight)| {
                    format!("  {}.weight = {}", serde_json::Value::from(name), number(weight))
                })
                .peekable();
            lines.extend(keys.peek().map(|_| format!("  [{table}]")));
            lines.extend(keys);
        }
    }
    lines
}

/// A flag as a POSIX shell takes it.
fn flag(name: &str, value: &str) -> String {
    if value.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.=%+-/:,".contains(&byte)) {
        return format!("--{name} {value}");
    }
    format!("--{name} '{}'", value.replace('\'', r"'\''"))
}

/// To two significant digits.
fn rounded(value: f64) -> String {
    number(format!("{value:.1e}").parse().unwrap_or(value))
}

/// In a form that a flag and TOML both take.
fn number(value: f64) -> String {
    if value == 0.0 || (1e-5..1e9).contains(&value) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

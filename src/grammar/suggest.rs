//! "Did you mean".

/// Advice for a name that is not among `known`: the closest one, or else the choices.
pub(crate) fn suggest(given: &str, known: &[&str]) -> String {
    const MOST_LISTED: usize = 24;
    let given: String = given.trim().to_lowercase().chars().take(64).collect();
    let closest = known
        .iter()
        .map(|name| (strsim::osa_distance(&given, &name.to_lowercase()), *name))
        .filter(|(distance, name)| distance * 3 <= given.len().max(name.len()))
        .min()
        .map(|(_, name)| name)
        .or_else(|| {
            let shares_start = |name: &&str| name.starts_with(&given) || given.starts_with(name);
            known.iter().copied().filter(|name| name.len().min(given.len()) > 2).find(shares_start)
        });
    match closest {
        Some(name) => format!("did you mean `{name}`?"),
        None if known.is_empty() => "there are none".to_owned(),
        None if known.len() > MOST_LISTED => {
            format!("the choices are {}, ...", known[..MOST_LISTED].join(", "))
        }
        None => format!("the choices are {}", known.join(", ")),
    }
}

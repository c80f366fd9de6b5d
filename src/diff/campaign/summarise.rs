//! The catalogue as a [`Report`].

use super::ledger::Ledger;
use super::report::{Group, Report, Unsupported};
use crate::Parser;
use crate::diff::reduce::{Ignored, Reproducer};
use crate::grammar::Space;

/// Lines for `--ignore` past which a group gets wider ones: with values left open, and then with
/// only the features.
const MOST_LINES: [usize; 3] = [3, 12, usize::MAX];

impl Ledger {
    pub fn take_report(&mut self, space: &Space) -> Report {
        let (catalogue, mut report) = (&self.catalogue, std::mem::take(&mut self.report));
        self.saved.sort_by_key(|(_, saved)| {
            let finding = saved.finding();
            (!finding.is_shrunk(), finding.kind(), finding.size(), finding.expression().len())
        });
        let (mut groups, mut parser): (Vec<(&Reproducer, Group)>, _) = (Vec::new(), None);
        for (number, saved) in self.saved.drain(..) {
            let own = &catalogue.reproducers[number];
            if let Some((_, group)) = groups.iter_mut().find(|(head, _)| head.group == own.group) {
                group.findings.push(saved);
                continue;
            }
            let members = catalogue.members(own.group).filter(|it| !it.is_ignored);
            let parser = parser.get_or_insert_with(|| Parser::for_patterns(space.grammar()));
            let count = members.clone().map(|it| it.count).sum::<u64>().max(1);
            let patterns = lines(
                members.filter(|it| !it.is_leftover && !it.is_variant).collect(),
                parser,
                space,
            );
            groups.push((own, Group { findings: vec![saved], count, patterns }));
        }
        order(&mut groups);
        report.groups = groups.into_iter().map(|(_, group)| group).collect();

        for own in &catalogue.reproducers {
            let has = |test: fn(&Reproducer) -> bool| catalogue.members(own.group).any(test);
            let is_untold = !has(|it| it.is_saved);
            if own.is_ignored || is_untold && has(|it| it.is_ignored) {
                report.tally.ignored += own.count;
            } else if is_untold && has(|it| it.is_known) {
                report.tally.known += own.count;
            }
        }
        report.unsupported.extend(catalogue.unsupported().map(|(target, feature)| {
            let (kind, name) = feature.name(space.grammar());
            Unsupported { target, kind, name }
        }));
        report
    }
}

/// Furthest point first: each next group is the least like those before it. Unshrunk ones go last.
fn order(groups: &mut [(&Reproducer, Group)]) {
    for next in 1..groups.len() {
        let (before, rest) = groups.split_at_mut(next);
        let rank = |own: &Reproducer| {
            let similarities = before.iter().map(|(other, _)| own.key.similarity(&other.key));
            // They are not negative, so their bits sort as they do.
            (own.is_leftover, similarities.map(f64::to_bits).max())
        };
        let least = (0..rest.len()).min_by_key(|&place| rank(rest[place].0)).unwrap_or(0);
        rest[..=least].rotate_right(1);
    }
}

/// Lines for `--ignore` that cover the reproducers of a group.
fn lines(mut members: Vec<&Reproducer>, parser: &mut Parser, space: &Space) -> Vec<String> {
    // The shortest first, as they may cover others.
    members.sort_by_key(|it| it.pattern().replace('_', "").len());
    let mut cover = |width: usize| {
        let (mut lines, mut ignored) = (Vec::new(), Ignored::default());
        for member in &members {
            let (signature, grammar) = (&member.key.signature, space.grammar());
            let diagnosis = member.diagnosis.as_ref().filter(|it| it.has_telling_texts);
            let text = diagnosis.and_then(|it| it.texts.get(width));
            let text = text.map(|it| Vec::from_iter(it.lines().map(str::trim)).join(" "));
            let features = Ignored::line_for_features(&member.key.features, grammar);
            for line in
                [Ignored::line_for_signature(signature), text, features].into_iter().flatten()
            {
                // A text may be read back as another tree.
                let mut wider = ignored.clone();
                if !ignored.covers(signature, &member.exprs)
                    && wider.read(&line, parser, space).is_ok()
                    && wider.covers(signature, &member.exprs)
                {
                    ignored = wider;
                    lines.push(line);
                }
            }
        }
        Some(lines).filter(|lines| lines.len() <= MOST_LINES[width])
    };
    (0..MOST_LINES.len()).find_map(&mut cover).unwrap_or_default()
}

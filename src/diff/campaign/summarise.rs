//! The catalogue as a [`Report`].

use std::collections::BTreeSet;

use super::ledger::Ledger;
use super::report::{Report, Tally, Unsupported};
use crate::Parser;
use crate::diff::reduce::{Ignored, Reproducer};
use crate::diff::{Group, Saved};
use crate::grammar::Space;

/// Lines for `--ignore` past which a group gets wider ones: with values left open, and then with
/// only the features.
const MOST_LINES: [usize; 3] = [3, 12, usize::MAX];

impl Ledger {
    /// The counts, with the suspects that were excused.
    pub fn tally(&self) -> Tally {
        let (mut tally, reproducers) = (self.report.tally, &self.catalogue.reproducers);
        let groups_with = |test: fn(&Reproducer) -> bool| {
            BTreeSet::from_iter(reproducers.iter().filter(|it| test(it)).map(|it| it.group))
        };
        let (told, ignored) = (groups_with(|it| it.is_saved), groups_with(|it| it.is_ignored));
        let known = groups_with(|it| it.is_known);
        for own in reproducers {
            let is_untold = !told.contains(&own.group);
            if own.is_ignored || is_untold && ignored.contains(&own.group) {
                tally.ignored += own.count;
            } else if is_untold && known.contains(&own.group) {
                tally.known += own.count;
            }
        }
        tally
    }

    /// The findings of each group, the best first, with the reproducer of that one.
    pub fn saved_groups(&self) -> Vec<(&Reproducer, Vec<&Saved>)> {
        let (mut ranked, mut groups) =
            (Vec::from_iter(&self.saved), Vec::<(&Reproducer, Vec<_>)>::new());
        ranked.sort_by_key(|(_, saved)| saved.rank());
        for (number, saved) in ranked {
            let own = &self.catalogue.reproducers[*number];
            match groups.iter_mut().find(|(head, _)| head.group == own.group) {
                Some((_, findings)) => findings.push(saved),
                None => groups.push((own, vec![saved])),
            }
        }
        groups
    }

    /// The suspects that were traced to the group of `head`.
    pub fn seen(&self, head: &Reproducer) -> u64 {
        self.catalogue.members(head.group).filter(|it| !it.is_ignored).map(|it| it.count).sum()
    }

    pub fn final_report(&self, space: &Space) -> Report {
        let (catalogue, mut parser) = (&self.catalogue, None);
        let mut groups = Vec::from_iter(self.saved_groups().into_iter().map(|(head, findings)| {
            let members = catalogue.members(head.group);
            let telling = members.filter(|it| !it.is_ignored && !it.is_leftover && !it.is_variant);
            let parser = parser.get_or_insert_with(|| Parser::for_patterns(space.grammar()));
            let patterns = lines(telling.collect(), parser, space);
            let findings = findings.into_iter().cloned().collect();
            (head, Group { findings, count: self.seen(head), patterns })
        }));
        order(&mut groups);
        let mut groups = Vec::from_iter(groups.into_iter().map(|(_, group)| group));
        if !self.earlier.is_empty() {
            groups = Group::merge([self.earlier.clone(), groups].concat());
        }
        let findings = groups.iter().map(|group| group.findings.len() as u64).sum();
        let mut report =
            Report { groups, tally: Tally { findings, ..self.tally() }, ..self.report.clone() };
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
            let features = Ignored::line_for_features(&member.key.needs.features, grammar);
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

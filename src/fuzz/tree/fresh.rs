//! Small uniform trees of any sort, for mutations to bring in.

use rustc_hash::FxHashMap;

use crate::expr::Expr;
use crate::fuzz::Decoder;
use crate::generator::Generator;
use crate::grammar::SortId;
use crate::mutation::Stock;
use crate::options::Defined;
use crate::random::Stream;

/// A sort whose smallest tree is larger than this is not worth the counting tables.
const LARGEST_SAMPLED: usize = 64;

#[derive(Clone)]
pub(in crate::fuzz) struct Fresh {
    decoder: Decoder,
    /// By sort and extra nodes, each built when it is first needed.
    generators: FxHashMap<(SortId, usize), Option<Generator>>,
}

impl Fresh {
    pub fn new(decoder: &Decoder) -> Self {
        Self { decoder: decoder.clone(), generators: FxHashMap::default() }
    }
}

impl Stock for Fresh {
    fn max_size(&self) -> usize {
        self.decoder.reader().max_size
    }

    /// `None` if even the smallest tree is past the limits.
    fn tree(&mut self, sort: SortId, extra: usize, stream: &mut Stream) -> Option<Expr> {
        let decoder = &self.decoder;
        let (grammar, reader) = (decoder.grammar(), decoder.reader());
        let least = reader.smallest.size(sort, reader.max_depth)?;
        if least > LARGEST_SAMPLED {
            let smallest =
                || Expr::from_labels(grammar, reader.smallest.labels(sort, reader.max_depth));
            return (least <= reader.max_size).then(smallest);
        }
        let generator = self.generators.entry((sort, extra)).or_insert_with(|| {
            // Depth and definedness are judged once the tree is in its place.
            let options =
                decoder.options().clone().max_depth(usize::MAX).defined(Defined::Unchecked);
            let options = options.sort(&grammar.sort(sort).name).sizes(least..=least + extra);
            Generator::new(grammar, &options).ok()
        });
        generator.as_mut()?.get(stream.word()).ok().cloned()
    }
}

//! The stated limits. Input past one is refused before any long work starts.

/// Bytes in a grammar file. Under `extends`, in all its files together, and in the flattened text.
pub const FILE_BYTES: usize = 1 << 20;

/// Grammars in a chain of `extends`, both ends included.
pub const EXTENDS_CHAIN: usize = 16;

/// Operators in a grammar, counting each arity of a list and each row of `over`.
pub const OPERATORS: usize = 10_000;

/// Operands of one operator.
pub const ARITY: usize = 4096;

/// Operands of all the operators of a grammar together.
pub const OPERANDS: usize = 100_000;

/// Different arities in a grammar.
pub const ARITIES: usize = 100;

/// Times that a template names one operand.
pub const MENTIONS: usize = 8;

/// Forms in a grammar.
pub const FORMS: usize = 256;

/// A form's `lists` and its `length`.
pub const LISTS: usize = 1024;

/// Sorts in a grammar.
pub const SORTS: usize = 256;

/// Bytes in all the symbols, templates and values of a grammar, once `over` is expanded. The
/// same goes for the `[pieces]` that its forms put in.
pub const TEXT_BYTES: usize = 16 << 20;

/// The smallest and the largest weight, 0 aside.
pub const WEIGHTS: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

/// The smallest share of the nodes that weights are found for. A smaller one is too slow to
/// measure.
pub const LEAST_SHARE: f64 = 1e-4;

/// Nodes in one expression.
pub const SIZE: usize = 200_000_000;

/// Statements in one program.
pub const STATEMENTS: usize = 100_000;

/// Different names in the `binds` and `declares` of a grammar.
pub const BOUND_NAMES: usize = 64;

/// Contexts that a statement can stand in. Each is a sort, a level of nesting, and a set of the
/// names that `inside` and `outside` ask about.
pub const CONTEXTS: usize = 2048;

/// The statements of a grammar, each counted twice for every context that it can stand in.
pub const OUTLINE_OPERATORS: usize = 60_000;

/// Cells in one input: the elements of an array, times the fields of each.
pub const ARRAY_CELLS: usize = 4096;

/// Cells in all the inputs of a grammar with statements.
pub const INPUT_CELLS: usize = 1 << 19;

/// Cells that are in use at one time while a program runs.
pub const LIVE_CELLS: usize = 1 << 23;

/// Trips of one loop, each time that it is reached. A program with more has no known value.
pub const TRIPS: usize = 1000;

/// Steps that a program takes without reaching a statement for the first time. A statement takes
/// two or more, and one more for each cell of a range that it writes.
pub const STALLED_STEPS: usize = 200_000;

/// Bytes by which a line of a program is indented. Deeper lines go no further in.
pub const INDENT_BYTES: usize = 1024;

/// Bytes in the counting tables that sorts and tight depth bounds need.
pub const TABLE_BYTES: usize = 512 << 20;

/// Steps of arithmetic, of one or two nanoseconds each, to fill counting tables or to count
/// exactly.
pub const STEPS: u64 = 10_000_000_000;

/// Bytes in the text of one expression that is held in memory. An expression may always have
/// [`HELD_BYTES_A_NODE`] for each node, if that is more.
pub const HELD_BYTES: usize = 512 << 20;

/// See [`HELD_BYTES`].
pub const HELD_BYTES_A_NODE: usize = 32;

/// Bytes in the text of one expression that is parsed.
pub const PARSED_BYTES: usize = 64 << 20;

/// Steps to parse one expression, and [`PARSE_STEPS_A_TOKEN`] more for each token so far. Only text
/// that can be read in very many ways needs more.
pub const PARSE_STEPS: usize = 10_000_000;

/// See [`PARSE_STEPS`].
pub const PARSE_STEPS_A_TOKEN: usize = 128;

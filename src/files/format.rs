//! The formats of automaton files, and their names.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// A format of automaton files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// Word automata, one transition a line.
    Wa,
    /// Tree automata, one rule a line.
    Wta,
    /// Word or tree automata in JSON.
    Json,
    /// OpenFst text.
    Att,
    /// OpenFst text whose four-column lines end in a cost.
    AttAcceptor,
    /// OpenFst text whose four-column lines end in an output label.
    AttTransducer,
    /// Storm's DRN. Read only.
    Drn,
    /// The explicit chains of Storm and PRISM, with a `.lab` file beside them, and PRISM's
    /// `.pexp`, which holds both. Read only.
    Tra,
    /// Timbuk tree automata.
    Timbuk,
    /// Mata's NFAs. Read only.
    Mata,
    /// RABIT's automata, as finite words. Read only.
    Ba,
    /// Tiburon's grammars. Read only.
    Rtg,
    /// NLTK's probabilistic grammars. Read only.
    Pcfg,
    /// Graphviz: read as the one kind of machine that fits it, and written as a picture.
    Dot,
    /// OpenFst's binary files.
    Fst,
    /// A DFA or an NFA in Graphviz. Read only, like those that follow.
    DotDfa,
    /// A transition system in Graphviz: every state is final.
    DotLts,
    /// A Mealy machine in Graphviz.
    DotMealy,
    /// A Moore machine in Graphviz.
    DotMoore,
    /// An MDP in Graphviz.
    DotMdp,
    /// A stochastic Mealy machine in Graphviz.
    DotSmm,
    /// A Markov chain in Graphviz.
    DotChain,
    /// Aldebaran's transition systems, in which `tau` or a bare `i` is the silent step.
    Aut,
    /// The same, with `tau` as the only silent step.
    AutMcrl2,
    /// The same, with `i` as the only silent step.
    AutCadp,
}

/// The names, which are also the extensions.
const NAMES: [(FileFormat, &str); 25] = [
    (FileFormat::Wa, "wa"),
    (FileFormat::Wta, "wta"),
    (FileFormat::Json, "json"),
    (FileFormat::Att, "att"),
    (FileFormat::AttAcceptor, "att-acceptor"),
    (FileFormat::AttTransducer, "att-transducer"),
    (FileFormat::Drn, "drn"),
    (FileFormat::Tra, "tra"),
    (FileFormat::Timbuk, "timbuk"),
    (FileFormat::Mata, "mata"),
    (FileFormat::Ba, "ba"),
    (FileFormat::Rtg, "rtg"),
    (FileFormat::Pcfg, "pcfg"),
    (FileFormat::Dot, "dot"),
    (FileFormat::Fst, "fst"),
    (FileFormat::DotDfa, "dot-dfa"),
    (FileFormat::DotLts, "dot-lts"),
    (FileFormat::DotMealy, "dot-mealy"),
    (FileFormat::DotMoore, "dot-moore"),
    (FileFormat::DotMdp, "dot-mdp"),
    (FileFormat::DotSmm, "dot-smm"),
    (FileFormat::DotChain, "dot-chain"),
    (FileFormat::Aut, "aut"),
    (FileFormat::AutMcrl2, "aut-mcrl2"),
    (FileFormat::AutCadp, "aut-cadp"),
];

impl fmt::Display for FileFormat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(NAMES.iter().find(|entry| entry.0 == *self).map_or("", |entry| entry.1))
    }
}

impl FromStr for FileFormat {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let alias = [("pexp", "tra"), ("gv", "dot")]
            .into_iter()
            .find(|alias| alias.0.eq_ignore_ascii_case(name));
        let name = alias.map_or(name, |alias| alias.1);
        let found = NAMES.iter().find(|entry| entry.1.eq_ignore_ascii_case(name));
        found
            .map(|entry| entry.0)
            .ok_or_else(|| format!("expected one of {}", NAMES.map(|entry| entry.1).join(", ")))
    }
}

/// `path` without a last `.gz`.
pub(super) fn unzipped(path: &Path) -> std::path::PathBuf {
    let zipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    if zipped { path.with_extension("") } else { path.to_owned() }
}

impl FileFormat {
    pub(crate) fn of_extension(path: &Path) -> Option<Self> {
        unzipped(path).extension()?.to_str()?.parse().ok()
    }

    pub(super) fn is_a_kind_of_dot(self) -> bool {
        self.to_string().starts_with("dot-")
    }

    /// Whether both are read by the same code.
    pub(super) fn is_like(self, other: Self) -> bool {
        let family = |format| match format {
            Self::Wta => Self::Wa,
            Self::AutMcrl2 | Self::AutCadp => Self::Aut,
            Self::AttAcceptor | Self::AttTransducer => Self::Att,
            other if other.is_a_kind_of_dot() => Self::Dot,
            other => other,
        };
        family(self) == family(other)
    }
}

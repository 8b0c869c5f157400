//! The standard rules and their switches.

/// A standard rule that can be switched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StandardRule {
    /// `generalization.transitive`
    GeneralizationTransitive,
    /// `generalization.source`
    GeneralizationSource,
    /// `generalization.target`
    GeneralizationTarget,
    /// `generalization.relationship`
    GeneralizationRelationship,
    /// `membership.transitive`
    MembershipTransitive,
    /// `membership.source`
    MembershipSource,
    /// `membership.target`
    MembershipTarget,
    /// `synonym`
    Synonym,
    /// `inversion`
    Inversion,
    /// `contradiction`
    Contradiction,
    /// `composition`
    Composition,
    /// `literal`
    Literal,
}

/// The switches in force, after every file and flag has had its say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Switches {
    /// One bit for each [`StandardRule`].
    included: u16,
    /// The longest composition chain; `None` for no bound.
    pub limit: Option<usize>,
}

impl Default for Switches {
    fn default() -> Self {
        Self { included: (1 << StandardRule::Literal as u16) - 1, limit: Some(1) }
    }
}

impl Switches {
    /// Whether `rule` is included.
    pub fn has(&self, rule: StandardRule) -> bool {
        self.included >> rule as u16 & 1 == 1
    }

    /// Includes or excludes `rule`.
    pub fn set(&mut self, rule: StandardRule, included: bool) {
        self.included = self.included & !(1 << rule as u16) | u16::from(included) << rule as u16;
    }

    /// The most links in a composed fact: 1 when nothing is composed.
    pub fn longest_chain(&self) -> usize {
        if self.has(StandardRule::Composition) { self.limit.unwrap_or(usize::MAX).max(1) } else { 1 }
    }
}

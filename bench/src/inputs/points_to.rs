//! A typed, object-oriented program, reduced to the four statements that a points-to analysis reads.
//!
//! Packages have sizes from a power law. Each has its own classes and fields, and its methods call one another and a
//! shared library, some methods far more than others. Values flow only between variables of one class, so most
//! variables point to a few objects and some to dozens.

use super::random::Random;
use super::{Inputs, Made};
use anyhow::Result;

const PACKAGES: usize = 115;
const LIBRARY_METHODS: usize = 300;
const CLASSES_PER_PACKAGE: usize = 12;
const FIELDS_PER_CLASS: usize = 4;

#[derive(Clone, Copy)]
struct Variable {
    id: usize,
    class: usize,
}

#[derive(Clone, Copy)]
struct Method {
    parameters: [Variable; 2],
    result: Variable,
}

#[derive(Default)]
struct Tables {
    new: String,
    assign: String,
    load: String,
    store: String,
}

struct Program {
    random: Random,
    tables: Tables,
    variables: usize,
    /// The package being written; 0 is the library.
    package: usize,
    /// The class of each field. A class's fields are adjacent.
    fields: Vec<usize>,
    library: Vec<Method>,
    /// The variables of the method being written.
    locals: Vec<Variable>,
}

pub fn make(inputs: &Inputs) -> Result<Made> {
    let (tables, fields, library, locals) = Default::default();
    let mut program = Program { random: Random(5), tables, variables: 0, package: 0, fields, library, locals };
    program.library = program.write_package(LIBRARY_METHODS);
    for _ in 0..PACKAGES {
        let methods = program.random.size(40, 4);
        program.write_package(methods);
    }
    let Tables { new, assign, load, store } = program.tables;
    for (name, text) in [("new", new), ("assign", assign), ("load", load), ("store", store)] {
        inputs.table(&format!("pointsto-{name}"), &text)?;
    }
    Ok(Made::Standard)
}

impl Program {
    fn write_package(&mut self, size: usize) -> Vec<Method> {
        for _ in 0..CLASSES_PER_PACKAGE * FIELDS_PER_CLASS {
            let class =
                if self.random.percent(10) { self.random.skewed(CLASSES_PER_PACKAGE) } else { self.own_class() };
            self.fields.push(class);
        }
        // Signatures come first, so that methods can be mutually recursive.
        let mut methods = Vec::new();
        for _ in 0..size {
            let [first, second, result] = [(); 3].map(|()| self.own_class()).map(|class| self.declare(class));
            methods.push(Method { parameters: [first, second], result });
        }
        for method in &methods {
            self.locals = method.parameters.to_vec();
            for _ in 0..self.random.size(4, 4) {
                self.write_statement(&methods);
            }
            self.give(method.result);
        }
        self.package += 1;
        methods
    }

    fn write_statement(&mut self, methods: &[Method]) {
        let base = self.random.pick(&self.locals);
        let field = base.class * FIELDS_PER_CLASS + self.random.skewed(FIELDS_PER_CLASS);
        match self.random.below(100) {
            0..30 => {
                // A copy, or where two branches meet.
                let copy = self.declare(base.class);
                self.assign(copy, base);
                if self.random.percent(30) {
                    self.give(copy);
                }
                self.locals.push(copy);
            }
            30..60 => {
                let loaded = self.declare(self.fields[field]);
                row!(self.tables.load, "v{}\tv{}\tf{field}", loaded.id, base.id);
                self.locals.push(loaded);
            }
            60..70 if self.owns(base.class) => {
                if let Some(value) = self.value(self.fields[field]) {
                    row!(self.tables.store, "v{}\tf{field}\tv{}", base.id, value.id);
                }
            }
            _ => {
                let callees = if self.package > 0 && self.random.percent(10) { &self.library } else { methods };
                let callee = callees[self.random.skewed(callees.len())];
                callee.parameters.into_iter().for_each(|parameter| self.give(parameter));
                let result = self.declare(callee.result.class);
                self.assign(result, callee.result);
                self.locals.push(result);
            }
        }
    }

    fn own_class(&mut self) -> usize {
        self.package * CLASSES_PER_PACKAGE + self.random.skewed(CLASSES_PER_PACKAGE)
    }

    fn owns(&self, class: usize) -> bool {
        class / CLASSES_PER_PACKAGE == self.package
    }

    fn declare(&mut self, class: usize) -> Variable {
        self.variables += 1;
        Variable { id: self.variables, class }
    }

    fn assign(&mut self, to: Variable, from: Variable) {
        row!(self.tables.assign, "v{}\tv{}", to.id, from.id);
    }

    /// Assigns some value of the right class, or leaves the variable null.
    fn give(&mut self, to: Variable) {
        if let Some(from) = self.value(to.class) {
            self.assign(to, from);
        }
    }

    /// A local of this class; failing that, sometimes a new object. Only a class's own package constructs it.
    fn value(&mut self, class: usize) -> Option<Variable> {
        let candidates: Vec<Variable> = self.locals.iter().copied().filter(|local| local.class == class).collect();
        if !candidates.is_empty() {
            return Some(self.random.pick(&candidates));
        }
        (self.owns(class) && self.random.percent(40)).then(|| {
            let fresh = self.declare(class);
            row!(self.tables.new, "v{0}\to{0}", fresh.id);
            self.locals.push(fresh);
            fresh
        })
    }
}

//! Instances of an axiom with `prop` parameters. It has no proof to translate afresh, so its general program serves.

use super::{realizer::Realized, translate::Translator};
use crate::{
    derived::build::{anonymous, arguments, content, terms},
    kernel::{Error, Mode, Quantifier, Sort, Term, TheoremId, Type, TypeMap},
};

impl Translator<'_> {
    pub fn generic_axiom(&mut self, id: TheoremId, types: &[Type], predicates: &[Term]) -> Result<Realized, Error> {
        let (signature, statement) = (&*self.signature, self.signature.theorem(id).statement.clone());
        let predicates: Vec<Term> = predicates.iter().map(|predicate| self.term(predicate)).collect();
        let (mut all_types, mut padded, mut realized) = (types.to_vec(), predicates.clone(), predicates.clone());
        let parameters = statement.parameters.iter().enumerate();
        for (index, parameter) in parameters.filter(|(_, parameter)| parameter.ty().sort() == Some(Sort::Prop)) {
            let vars = arguments(&TypeMap(&statement.type_parameters, types).apply(parameter.ty()));
            let mut formula = predicates[index].beta(terms(&vars));
            if !signature.has_content(&formula) {
                formula = Term::quantify(Quantifier::Exists, Mode::Computational, &anonymous(&Type::unit()), &formula);
            }
            let w = anonymous(&content(signature, &formula)?);
            padded[index] = Term::lambdas(&vars, &formula);
            realized[index] = Term::lambda(&w, &Term::lambdas(&vars, &signature.realizes(&w.term(), &formula)?));
            all_types.push(w.ty().clone());
        }
        let [plain, padded] = [predicates, padded].map(|predicates| statement.instance(types, &predicates));
        let general = self.call(id, &all_types, &realized)?;

        let (given, needed) = (self.conclusion(&general.proof)?, self.signature.realizes(&general.term, &padded)?);
        if !self.signature.machine().convertible(&given, &needed)? {
            self.unsound = Some(Error::Malformed(
                "an axiom is used at a formula with content, in a place that has none; make that instance an axiom",
            ));
        }
        self.unpadded(general, &padded, &plain)
    }
}

//! What a caller of a program must meet for its theorem to say anything of the result.

use crate::kernel::{Error, Formula, Mode, Signature, Term, TheoremId, Type, TypeMap};

pub struct Premise {
    /// The premise as the theorem has it, for these arguments.
    pub stated: Term,
    /// What it asks of the arguments: a closed formula without content. For a premise with content, it says that the
    /// argument realizes it. `None` if that depends on an `allnc` variable or a predicate parameter.
    pub condition: Option<Term>,
}

/// The premises that a theorem passes on the way through `arguments`, up to the next argument that its program takes.
/// `types` are the program's type arguments.
pub fn premises(
    signature: &Signature,
    theorem: TheoremId,
    types: &[Type],
    arguments: &[Term],
) -> Result<Vec<Premise>, Error> {
    let statement = signature.realizable_form(theorem).statement;
    let mut rest = statement.formula.substitute_types(TypeMap(&statement.type_parameters, types));
    let (mut arguments, mut premises) = (arguments.iter(), Vec::new());
    while signature.has_content(&rest) {
        rest = match signature.expose(&rest) {
            Formula::All(Mode::Hidden, binder, body) => body.instantiate(&binder.fresh().term()),
            Formula::All(_, _, body) if let Some(argument) = arguments.next() => body.instantiate(argument),
            Formula::Implies(stated, conclusion) => {
                let condition = if signature.has_content(&stated) {
                    let Some(argument) = arguments.next() else { break };
                    signature.realizes(argument, &stated)?
                } else {
                    stated.clone()
                };
                premises.push(Premise { stated, condition: (!condition.has_free()).then_some(condition) });
                conclusion
            }
            _ => break,
        };
    }
    Ok(premises)
}

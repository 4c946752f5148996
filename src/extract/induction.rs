//! Induction on one type, or on several at once.

use super::{
    block::Entry,
    copy::Copying,
    realizer::Realized,
    recursor::{Recursion, Scheme, Target},
    translate::Translator,
};
use crate::{
    derived::build::{
        ANONYMOUS, Introduced, Steps, arguments, conjunct, conjunction, content, fields, hypothesis, subject, terms,
        tuple,
    },
    kernel::{Error, Kind, Proof, Rule, Term, Type, Var},
};

/// `all x. formula`, one of the things that an induction proves.
struct Claim {
    x: Var,
    formula: Term,
    ground: Ground,
}

enum Ground {
    /// The claim has content, and this position among those that have.
    Recursion(usize),
    /// It has none, and is proved as it stands.
    Proved(Proof),
}

impl Translator<'_> {
    /// `whole` is the induction with these motives and steps. The recursion runs over the motives with content.
    pub fn induction(&mut self, whole: &Proof, motives: &[Term], mut steps: &[Proof]) -> Result<Realized, Error> {
        let copied = hypothesis(self.formula(whole)?);
        let (mut claims, mut shapes, mut realized) = (Vec::new(), Vec::new(), Vec::new());
        for (index, motive) in motives.iter().enumerate() {
            let motive = self.term(motive);
            let x = match motive.kind() {
                Kind::Lambda(binder, _) => binder.fresh(),
                _ => subject(self.signature, &motive)?,
            };
            let (formula, own) = (motive.beta([x.term()]), steps.split_off(..fields(self.signature, x.ty()).len()));
            let ground = if self.signature.has_content(&formula) {
                shapes.push((x.clone(), content(self.signature, &formula)?));
                realized.extend(self.closed_all(own.unwrap_or_default())?);
                Ground::Recursion(shapes.len() - 1)
            } else {
                Ground::Proved(conjunct(&copied.proof(), index, motives.len()))
            };
            claims.push(Claim { x, formula, ground });
        }
        if shapes.len() < claims.len() {
            let proof = self.copy(whole)?;
            self.block.push(Entry::Fact(copied, proof));
        }
        let mut programs: Vec<Term> = realized.iter().map(|step| step.term.clone()).collect();
        if shapes.len() > 1 {
            for program in &mut programs {
                *program = self.define("step", self.signature.type_of(program)?, program.clone());
            }
        }
        let functions = self.extractor.recursors.functions(self.signature, Scheme::Induction, &shapes, &programs)?;
        let name = |((x, result), function): (&(Var, Type), &Term)| {
            Var::defined(ANONYMOUS, Type::arrow(x.ty().clone(), result.clone()), function.clone())
        };
        let names: Vec<Var> = shapes.iter().zip(&functions).map(name).collect();
        let target = |((x, result), name): ((Var, Type), &Var)| Target {
            subject: x.ty().clone(),
            result,
            function: name.term(),
        };
        let recursion =
            Recursion { signature: self.signature, targets: shapes.into_iter().zip(&names).map(target).collect() };
        let proof = soundness(&recursion, &claims, &realized)?;

        let term = tuple(names.iter().map(|name| name.ty().clone()).zip(functions));
        Ok(Realized { term, proof: names.into_iter().rfold(proof, |body, name| Rule::Define(name, body).into()) })
    }
}

/// Proves that each claim holds, or that its recursion realizes it.
fn soundness(recursion: &Recursion, claims: &[Claim], realized: &[Realized]) -> Result<Proof, Error> {
    let (signature, mut motives) = (recursion.signature, Vec::new());
    for Claim { x, formula, .. } in claims.iter().filter(|claim| matches!(claim.ground, Ground::Recursion(_))) {
        motives.push(Term::lambda(x, &signature.realizes(&recursion.image(x.ty(), &x.term()), formula)?));
    }
    let step = |(step, fields): (&Realized, Vec<Var>)| {
        let mut introduced: Vec<Introduced> = fields.iter().map(Introduced::var).collect();
        let mut proof = step.proof.with(&introduced);
        for field in &fields {
            let Some(claim) = claims.iter().find(|claim| claim.x.ty() == field.ty().uncurry().1) else { continue };
            let vars = arguments(field.ty());
            let part = field.term().apply(terms(&vars));
            proof = match &claim.ground {
                Ground::Proved(known) => {
                    proof.given(known.at(&part).under(&vars.iter().map(Introduced::var).collect::<Vec<_>>()))
                }
                Ground::Recursion(position) => {
                    let premise = hypothesis(Term::all(&vars, &motives[*position].beta([part])));
                    introduced.push(Introduced::Premise(premise.clone()));
                    proof.at(&recursion.image(field.ty(), &field.term())).given(premise.proof())
                }
            };
        }
        proof.under(&introduced)
    };
    let constructors = recursion.targets.iter().flat_map(|target| fields(signature, &target.subject));
    let steps = realized.iter().zip(constructors).map(step).collect();
    if claims.len() == motives.len() {
        return Ok(Rule::Induction { motives, steps }.into());
    }
    let typed: Vec<_> = recursion.targets.iter().map(|target| target.subject.clone()).zip(motives.clone()).collect();
    let sound = hypothesis(Term::everywhere(&typed));
    let parts = claims.iter().map(|claim| match &claim.ground {
        Ground::Recursion(position) => conjunct(&sound.proof(), *position, typed.len()),
        Ground::Proved(known) => known.clone(),
    });
    Ok(Rule::Have(sound.clone(), Rule::Induction { motives, steps }.into(), conjunction(parts)).into())
}

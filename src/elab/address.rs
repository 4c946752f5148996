//! Names for declared things that are the same in every run, as the kernel's numbers are not.

use super::module::{Entry, Meaning, ModuleId, Modules, Stamp};

#[derive(Clone, Copy)]
pub struct Address<'a> {
    /// 0 for the module that is speaking, and otherwise a position among all that it imports.
    pub module: usize,
    pub name: &'a str,
}

impl Entry {
    /// Whether it names a recursion operator that extraction has added.
    pub fn is_helper(&self) -> bool {
        self.span.is_none() && self.birth.stamp != Stamp::default()
    }
}

impl Modules {
    /// All that `module` and its imports declare, also in private.
    pub fn addresses(&self, module: ModuleId) -> impl Iterator<Item = (Address<'_>, &Meaning)> {
        let owners = [module].into_iter().chain(self[module].imports.iter().map(|(id, _)| *id));
        owners.enumerate().flat_map(|(module, owner)| {
            let declared = self[owner].terms.iter().filter(|(_, entry)| !entry.is_helper());
            declared.map(move |(name, entry)| (Address { module, name }, &entry.meaning))
        })
    }

    pub fn meaning_at(&self, module: ModuleId, address: Address) -> Option<&Meaning> {
        let owner =
            address.module.checked_sub(1).map_or(Some(module), |index| Some(self[module].imports.get(index)?.0))?;
        self[owner].terms.get(address.name).map(|entry| &entry.meaning)
    }

    /// The names that have no address, since they depend on which files a run has read before.
    pub fn helper_names(&self) -> impl Iterator<Item = &str> {
        self[Self::BUILT_IN].terms.iter().filter(|(_, entry)| entry.is_helper()).map(|(name, _)| &**name)
    }
}

//! Prints what the user adds to types and fields.

use super::Emitter;
use crate::plan::hooks::Site;
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    /// `derive` with our own traits and then the user's, and then the user's attributes, which may
    /// be for a derive. `written` has the traits that the type has by hand.
    pub(super) fn derives(&self, site: Site, ours: &[&str], written: &[&str]) -> TokenStream {
        let additions = self.additions.get(&site);
        let mut traits: Vec<&str> = ours.to_vec();
        for path in additions.iter().flat_map(|additions| &additions.derives) {
            let is_standard = ["std::", "core::"]
                .iter()
                .any(|root| path.trim_start_matches(':').starts_with(root));
            let name = path.rsplit("::").next().filter(|_| is_standard).unwrap_or(path);
            if !traits.contains(&name) && !written.contains(&name) {
                traits.push(name);
            }
        }
        let traits = traits.into_iter().map(tokens);
        let attributes = additions.iter().flat_map(|additions| &additions.attributes);
        let attributes = attributes.map(|text| tokens(text));
        quote!(#[derive(#(#traits),*)] #(#attributes)*)
    }

    pub(super) fn field_attributes(&self, site: Site, place: usize) -> TokenStream {
        let texts = self.additions.get(&site).and_then(|additions| additions.fields.get(&place));
        texts.into_iter().flatten().map(|text| tokens(text)).collect()
    }
}

fn tokens(text: &str) -> TokenStream {
    text.parse().expect("a hook's text was parsed when it was resolved")
}

/// The traits whose condition holds.
pub(super) fn those<'t>(traits: &[(&'t str, bool)]) -> Vec<&'t str> {
    traits.iter().filter(|(_, holds)| *holds).map(|(name, _)| *name).collect()
}

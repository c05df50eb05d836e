//! The kept relations of `rules/cpl/schema.rs` that describe one statement in one round.

use std::sync::Arc;

use super::ast::NodeId;
use super::element::Element;
use super::infer::Assumed;
use super::link::{Form, Links, RecursionId};
use super::rules::schema::{Facts, Found, Pattern, among, approximated, body, form, input, leaf, mentions};
use super::system::System;
use super::types::Type;
use crate::base::id::Table;

pub struct Scene<'a> {
    pub links: &'a Links,
    pub assumed: &'a Assumed,
    pub system: &'a Arc<System>,
    pub approximations: &'a Table<RecursionId, Type>,
}

impl Scene<'_> {
    fn type_of_leaf(&self, node: NodeId) -> Type {
        match &self.links.forms[node] {
            Form::Known(known) => known.clone(),
            Form::Free(name) => self.assumed.get(name).cloned().unwrap_or_default(),
            Form::Recursive(recursion) => {
                self.links.recursions[*recursion].type_given(&self.approximations[*recursion])
            }
            _ => Type::Unknown,
        }
    }
}

impl Facts<leaf> for Scene<'_> {
    fn find(&self, (clause, _, _): Pattern<leaf>, found: Found<'_, leaf>) {
        for clause in among(clause, self.links.leaves.ids()) {
            for &node in &self.links.leaves[clause] {
                found((clause, node, Element::new(self.system, self.type_of_leaf(node))));
            }
        }
    }
}

impl Facts<input> for Scene<'_> {
    fn find(&self, (node, _, _): Pattern<input>, found: Found<'_, input>) {
        for node in among(node, self.links.readers.ids()) {
            self.links.readers[node].iter().for_each(|&(reader, index)| found((node, reader, index)));
        }
    }
}

impl Facts<form> for Scene<'_> {
    fn find(&self, (node, _): Pattern<form>, found: Found<'_, form>) {
        among(node, self.links.forms.ids()).for_each(|node| found((node, self.links.forms[node].clone())));
    }
}

impl Facts<body> for Scene<'_> {
    fn find(&self, (recursion, node): Pattern<body>, found: Found<'_, body>) {
        let Links { recursions, recursion_of_body, .. } = self.links;
        match node {
            Some(node) => {
                recursion_of_body.get(&node).into_iter().for_each(|&recursion| found((recursion, node)))
            }
            None => among(recursion, recursions.ids())
                .for_each(|recursion| found((recursion, recursions[recursion].body))),
        }
    }
}

impl Facts<approximated> for Scene<'_> {
    fn find(&self, (recursion, _): Pattern<approximated>, found: Found<'_, approximated>) {
        for recursion in among(recursion, self.approximations.ids()) {
            found((recursion, self.approximations[recursion].clone()));
        }
    }
}

impl Facts<mentions> for Scene<'_> {
    fn find(&self, (_, recursion): Pattern<mentions>, found: Found<'_, mentions>) {
        for recursion in among(recursion, self.links.recursions.ids()) {
            self.links.recursions[recursion].clauses.iter().for_each(|&clause| found((clause, recursion)));
        }
    }
}

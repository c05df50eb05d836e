//! One round of Hext's successive approximations: the type of every expression, given the approximations so far, and
//! from those the next approximations.
//!
//! A round takes each join whole before anything reads it. Forming a structure is not monotone, as `(real, real)` is
//! below `general` while `((real, real), real)` is not below `(general, real)`, so a half-made join must not escape.

use ascent::ascent;
use ascent::lattice::set::Set;

use crate::base::lookup::Lookup;
use crate::lang::cpl::ast::{Literal, NodeId, Operator};
use crate::lang::cpl::element::Element;
use crate::lang::cpl::infer::Scene;
use crate::lang::cpl::link::{ClauseId, Form, RecursionId};
use crate::lang::cpl::types::Type;

ascent! {
    pub struct Round<'a>;

    /// Input. The statement's links, the types of its free names and the approximations so far: one row.
    relation scene(Lookup<'a, Scene<'a>>);
    /// Input. `due(clause)`: the clause is evaluated in this round.
    relation due(ClauseId);

    /// `typed(node, type)`: Hext's Type[node], or what Settype records if the node declares a name.
    lattice typed(NodeId, Element<'a>);
    /// `feeds(node, index, type)`: the node's input number `index` has that type.
    lattice feeds(NodeId, u32, Element<'a>);
    /// `joined(node, type)`: the least upper bound of what the node's inputs contribute.
    lattice joined(NodeId, Element<'a>);
    /// `heard(node, indexes)`: those inputs have contributed to `joined`.
    lattice heard(NodeId, Set<u32>);

    // [leaf] Constants, names with a written type, names from outside and recursive names need no other node.
    typed(node, scene.element(scene.leaf(*node))) <--
        scene(scene), due(clause), for node in &scene.links.leaves[*clause];

    // [flow] A type is passed to the nodes that are made from it.
    feeds(*reader, *index, found.clone()) <--
        typed(node, found), scene(scene), for (reader, index) in &scene.links.readers[*node];

    // [settype] A name has the type of its right-hand side, and a use has that of its name.
    typed(node, input.clone()) <--
        feeds(node, _, input), scene(scene), if let Form::Same = scene.form(*node);

    // [spread] Several names take a structure apart ...
    typed(node, scene.element(scene.system.spread(input.get(), shape).unwrap_or_default())) <--
        feeds(node, _, input), scene(scene), if let Form::Spread(shape) = scene.form(*node);

    // [component] ... and each has one component.
    typed(node, scene.element(input.get().component(*index))) <--
        feeds(node, _, input), scene(scene), if let Form::Component(index) = scene.form(*node);

    // [function] The domain is declared, and the range is the type of the body.
    typed(node, scene.element(Type::function(domain.clone(), body.get().clone()).limited())) <--
        feeds(node, _, body), scene(scene), if let Form::Function(domain) = scene.form(*node);

    // [application] A function or an array gives its range, whatever its argument has to be brought from.
    typed(node, scene.element(callee.get().range())) <--
        feeds(node, _, callee), scene(scene), if let Form::Application = scene.form(*node);

    // [negation] A number keeps its type.
    typed(node, scene.operand(Operator::Subtract, operand)) <--
        feeds(node, _, operand), scene(scene), if let Form::Negation = scene.form(*node);

    // [choice] A conditional is the join of its arms, and a `value of` block the join of its results.
    joined(node, arm.clone()), heard(node, Set::singleton(*index)) <--
        feeds(node, index, arm), scene(scene), if let Form::Choice(_) = scene.form(*node);

    // [structure] Structures join component by component, so each component contributes its own place.
    joined(node, scene.element(part.get().clone().only_component(*index as usize, *width))),
    heard(node, Set::singleton(*index)) <--
        feeds(node, index, part), scene(scene), if let Form::Structure(width) = scene.form(*node);

    // [operation] An operator works at the join of its operands ...
    joined(node, scene.operand(*operator, operand)), heard(node, Set::singleton(*index)) <--
        feeds(node, index, operand), scene(scene), if let Form::Operation(operator) = scene.form(*node);

    // [fraction] ... and at least at `real` if it can make a fraction, so that `2 ** i` has a type.
    joined(node, scene.element(scene.system.order.least(Literal::Decimal))) <--
        feeds(node, _, _), scene(scene), if let Form::Operation(operator) = scene.form(*node),
        if operator.makes_fractions();

    // [complete] A join is passed on once every input has been heard.
    typed(node, scene.result(*node, join)) <--
        heard(node, indexes), joined(node, join), scene(scene), if indexes.len() == scene.inputs(*node);

    /// `approximation(recursion, type)`: the next approximation to the type of a recursive body.
    lattice approximation(RecursionId, Element<'a>);
    /// `raised(recursion)`: its approximation is higher than it was.
    relation raised(RecursionId);
    /// `raised_by(recursion, node)`: the node is the body, or an arm or result in it, and is not below the last
    /// approximation.
    relation raised_by(RecursionId, NodeId);
    /// `stale(clause)`: the clause is due in the next round. When none is, the approximations have ended.
    relation stale(ClauseId);

    // [approximate] Hext's t(i) = t(i-1) v Type[E], from t(0) = unknown.
    approximation(*recursion, scene.element(scene.approximations[*recursion].clone())),
    approximation(*recursion, body.clone()) <--
        typed(node, body), scene(scene), if let Some(recursion) = scene.links.recursion_of_body.get(node);

    // [raised] A body that has no join with its approximation leaves it alone, and is reported at the end.
    raised(recursion), raised_by(recursion, scene.links.recursions[*recursion].body) <--
        approximation(recursion, next), scene(scene),
        if next.exists() && *next.get() != scene.approximations[*recursion];

    // [raised-by] The blame goes down through conditionals and `value of` blocks.
    raised_by(recursion, arm) <--
        raised_by(recursion, node), scene(scene), if let Form::Choice(arms) = scene.form(*node),
        for arm in arms.iter().copied(), typed(arm, found),
        if !scene.system.is_at_most(found.get(), &scene.approximations[*recursion]);

    // [stale] Only the clauses that mention a raised name can come out differently.
    stale(*clause) <-- raised(recursion), scene(scene), for clause in &scene.links.recursions[*recursion].clauses;
}

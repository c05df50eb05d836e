//! One round of Hext's successive approximations: the type of every expression, given the approximations so far, and
//! from those the next approximations.
//!
//! A round takes each join whole before anything reads it. Forming a structure is not monotone, as `(real, real)` is
//! below `general` while `((real, real), real)` is not below `(general, real)`, so a half-made join must not escape.

use ascent::lattice::set::Set;

use super::schema::*;

rules! {
    Round: kept(leaf, input, form, body, approximated, mentions) given(due);

    /// `typed(node, type)`: Hext's Type[node], or what Settype records if the node declares a name.
    lattice typed(NodeId, Element);
    /// `feeds(node, index, type)`: the node's input number `index` has that type.
    lattice feeds(NodeId, u32, Element);
    /// `joined(node, type)`: the least upper bound of what the node's inputs contribute.
    lattice joined(NodeId, Element);
    /// `heard(node, indexes)`: those inputs have contributed to `joined`.
    lattice heard(NodeId, Set<u32>);

    // [leaf] Constants, names with a written type, names from outside and recursive names need no other node.
    typed(node, ty.clone()) <-- due(clause), leaf(clause, node, ty);

    // [flow] A type is passed to the nodes that are made from it.
    feeds(*reader, *index, ty.clone()) <-- typed(node, ty), input(node, reader, index);

    // [settype] A name has the type of its right-hand side, and a use has that of its name.
    typed(node, ty.clone()) <-- feeds(node, _, ty), form(node, ?Form::Same);

    // [spread] Several names take a structure apart...
    typed(node, whole.with(whole.system().spread(whole.get(), shape).unwrap_or_default())) <--
        feeds(node, _, whole), form(node, ?Form::Spread(shape));

    // [component] ...and each has one component.
    typed(node, whole.with(whole.get().component(*index))) <--
        feeds(node, _, whole), form(node, ?Form::Component(index));

    // [function] The domain is declared, and the range is the type of the body.
    typed(node, range.with(Type::function(domain.clone(), range.get().clone()).limited())) <--
        feeds(node, _, range), form(node, ?Form::Function(domain));

    // [application] A function or an array gives its range, whatever its argument has to be brought from.
    typed(node, callee.with(callee.get().range())) <-- feeds(node, _, callee), form(node, ?Form::Application);

    // [negation] A number keeps its type.
    typed(node, operand.under(Operator::Subtract)) <-- feeds(node, _, operand), form(node, ?Form::Negation);

    // [choice] A conditional is the join of its arms, and a `value of` block the join of its results.
    joined(node, arm.clone()), heard(node, Set::singleton(*index)) <--
        feeds(node, index, arm), form(node, ?Form::Choice(_));

    // [structure] Structures join component by component, so each component contributes its own place.
    joined(node, part.with(part.get().clone().only_component(*index as usize, *width))),
    heard(node, Set::singleton(*index)) <-- feeds(node, index, part), form(node, ?Form::Structure(width));

    // [operation] An operator works at the join of its operands...
    joined(node, operand.under(*operator)), heard(node, Set::singleton(*index)) <--
        feeds(node, index, operand), form(node, ?Form::Operation(operator));

    // [fraction] ...and at least at `real` if it can make a fraction, so that `2 ** i` has a type.
    joined(node, operand.least(Literal::Decimal)) <--
        feeds(node, _, operand), form(node, ?Form::Operation(operator)), if operator.makes_fractions();

    // [complete] A join is passed on once every input has been heard...
    typed(node, join.with(join.get().clone().limited())) <--
        heard(node, indexes), joined(node, join), form(node, made), if indexes.len() == made.inputs(),
        if !made.is_comparison();

    // [comparison] ...but a comparison gives a truth value, wherever it works.
    typed(node, join.least(Literal::Truth)) <--
        heard(node, indexes), joined(node, join), form(node, made), if indexes.len() == made.inputs(),
        if made.is_comparison();

    /// `approximation(recursion, type)`: the next approximation to the type of a recursive body.
    lattice approximation(RecursionId, Element);
    /// `raised(recursion)`: its approximation is higher than it was.
    relation raised(RecursionId);
    /// `raised_by(recursion, node)`: the node is the body, or an arm or result in it, and is not below the last
    /// approximation.
    relation raised_by(RecursionId, NodeId);
    /// `stale(clause)`: the clause is due in the next round. When none is, the approximations have ended.
    relation stale(ClauseId);

    // [approximate] Hext's t(i) = t(i-1) v Type[E], from t(0) = unknown.
    approximation(*recursion, ty.with(last.clone())), approximation(*recursion, ty.clone()) <--
        typed(node, ty), body(recursion, node), approximated(recursion, last);

    // [raised] A body that has no join with its approximation leaves it alone, and is reported at the end.
    raised(recursion), raised_by(recursion, node) <--
        approximation(recursion, next), approximated(recursion, last), if next.exists() && next.get() != last,
        body(recursion, node);

    // [raised-by] The blame goes down through conditionals and `value of` blocks.
    raised_by(recursion, arm) <--
        raised_by(recursion, node), form(node, ?Form::Choice(arms)), for arm in arms.iter().copied(), typed(arm, ty),
        approximated(recursion, last), if !ty.system().is_at_most(ty.get(), last);

    // [stale] Only the clauses that mention a raised name can come out differently.
    stale(clause) <-- raised(recursion), mentions(clause, recursion);
}

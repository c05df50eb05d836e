//! Hindley-Milner as the textbooks have it: types are trees, a substitution is a list, and a definition is generalised
//! over whatever its environment does not mention. It shares only the parser with the checker that it judges.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::source::Source;
use crate::base::symbol::Symbol;
use crate::lang::glide::ast::{Binding, Expr, ExprId, Item, Kind, TypeExpr, TypeExprId};
use crate::lang::glide::declarations::{Declaration, declarations, pieces};

/// The primitives, declared in glide's own notation. An operator goes by the name of one that has its type.
const PRIMITIVES: &str = "
    Declare logic :: bool -> bool -> bool        Declare compare :: @a -> @a -> bool
    Declare cons :: @a -> [@a] -> [@a]           Declare append :: [@a] -> [@a] -> [@a]
    Declare arithmetic :: num -> num -> num      Declare compose :: (@b -> @c) -> (@a -> @b) -> @a -> @c
    Declare truth :: bool    Declare error :: [char] -> @a    Declare ord :: char -> num    Declare chr :: num -> char";

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Variable(usize),
    /// A variable of a declaration, while the body is checked against it.
    Fixed(usize),
    Applied(&'static str, Vec<Type>),
}

/// Why something has no type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Own,
    /// It uses something that has an error, so the theory says nothing about it.
    Inherited,
}

type Outcome<T> = Result<T, Fault>;

#[derive(Clone)]
struct Scheme {
    generic: BTreeSet<usize>,
    ty: Type,
}

/// The names that patterns bind, with their types.
type Bound = BTreeMap<&'static str, Type>;

type Environment = BTreeMap<&'static str, Outcome<Scheme>>;

/// The verdict on one recursive group: the type of each name of each member, as glide prints it.
pub struct Verdict {
    pub members: Vec<Declaration>,
    pub types: Outcome<Vec<Vec<String>>>,
}

#[derive(Clone, Default)]
pub struct Oracle {
    substitution: Vec<Option<Type>>,
    primitives: Environment,
    /// The top-level values. Their schemes are closed.
    globals: Environment,
    fields: BTreeMap<&'static str, usize>,
    types: BTreeMap<&'static str, Declaration>,
}

fn constant(name: &'static str) -> Type {
    Type::Applied(name, Vec::new())
}

fn function(parameters: Vec<Type>, result: Type) -> Type {
    parameters.into_iter().rfold(result, |result, parameter| Type::Applied("->", vec![parameter, result]))
}

fn require(condition: bool) -> Outcome<()> {
    if condition { Ok(()) } else { Err(Fault::Own) }
}

impl Oracle {
    pub fn with_prelude() -> Oracle {
        let mut oracle = Oracle::default();
        oracle.check(PRIMITIVES);
        oracle.primitives = std::mem::take(&mut oracle.globals);
        for name in ["error", "ord", "chr"] {
            oracle.globals.insert(name, oracle.primitives[name].clone());
        }
        for name in ["True", "False"] {
            oracle.globals.insert(name, oracle.primitives["truth"].clone());
            oracle.fields.insert(name, 0);
        }
        assert!(oracle.check(include_str!("../prelude.glide")).iter().all(|verdict| verdict.types.is_ok()));
        oracle
    }

    pub fn check(&mut self, text: &str) -> Vec<Verdict> {
        let all = declarations(pieces(&Source::new("", text), &mut Default::default()));
        let all: Vec<Declaration> = all.into_iter().map(std::sync::Arc::unwrap_or_clone).collect();
        for declaration in &all {
            let name = declaration.type_name().filter(|&word| declaration.provides(word));
            self.types.extend(name.map(|word| (word.name.as_str(), declaration.clone())));
        }
        let (types, values): (Vec<_>, Vec<_>) = all.into_iter().partition(|found| found.key.is_type);
        types.iter().for_each(|declaration| self.declare_constructors(declaration));
        let mut inferred = BTreeMap::new();
        for (index, declaration) in values.iter().enumerate() {
            for word in declaration.values().into_iter().filter(|&word| declaration.provides(word)) {
                match self.declared(declaration, word.name) {
                    Some(ty) => {
                        _ = self.globals.insert(word.name.as_str(), ty.map(closed).or(Err(Fault::Inherited)))
                    }
                    None => _ = inferred.insert(word.name.as_str(), index),
                }
            }
        }
        let uses = |declaration: &Declaration| match declaration.item().kind {
            Kind::Define { binding: Some(binding), .. } => free_in(declaration.item(), &[binding.value], &[]),
            _ => BTreeSet::new(),
        };
        let arcs =
            |declaration| uses(declaration).iter().filter_map(|name| inferred.get(name).copied()).collect();
        let verdict = |group: Vec<usize>| {
            let members: Vec<Declaration> = group.iter().map(|&index| values[index].clone()).collect();
            let own = inferred.iter().filter(|(_, index)| group.contains(index)).map(|(&name, _)| name);
            let found = self.top_level(&members);
            for name in own {
                let ty = found.as_ref().map(|(_, types)| closed(types[name].clone()));
                self.globals.insert(name, ty.or(Err(Fault::Inherited)));
            }
            Verdict { members, types: found.map(|(printed, _)| printed) }
        };
        groups(values.iter().map(arcs).collect()).into_iter().map(verdict).collect()
    }

    fn declare_constructors(&mut self, declaration: &Declaration) {
        let item = declaration.item();
        let Kind::Data { name, parameters, constructors } = &item.kind else { return };
        for constructor in constructors.iter().filter(|found| declaration.provides(found.name)) {
            let arguments: Vec<Type> = parameters.iter().map(|_| self.fresh()).collect();
            let mut variables = parameters.iter().map(|word| word.name).zip(arguments.clone()).collect();
            let fields = constructor.fields.iter().map(|&field| self.written(item, field, &mut variables, 0));
            let fields: Outcome<Vec<Type>> = fields.collect();
            let is_sound =
                item.error.is_none() && declaration.provides(*name) && variables.len() == arguments.len();
            let ty = fields.ok().filter(|_| is_sound).ok_or(Fault::Inherited);
            let scheme =
                ty.map(|fields| closed(function(fields, Type::Applied(name.name.as_str(), arguments))));
            self.globals.insert(constructor.name.name.as_str(), scheme);
            self.fields.insert(constructor.name.name.as_str(), constructor.fields.len());
        }
    }

    /// The type that the first `Declare` of `name` gives it, if there is one.
    fn declared(&mut self, declaration: &Declaration, name: Symbol) -> Option<Outcome<Type>> {
        declaration.pieces.iter().find_map(|piece| match piece.item.kind {
            Kind::Declare { name: word, ty: Some(ty) } if word.name == name => {
                Some(self.written(&piece.item, ty, &mut BTreeMap::new(), 0))
            }
            _ => None,
        })
    }

    /// `depth` counts the synonyms being expanded, so that a circle of them ends.
    fn written(
        &mut self,
        item: &Item,
        ty: TypeExprId,
        variables: &mut BTreeMap<Symbol, Type>,
        depth: usize,
    ) -> Outcome<Type> {
        let (name, parts) = match &item.types[ty].0 {
            TypeExpr::Variable(name) => {
                let fixed = Type::Fixed(self.substitution.len());
                self.fresh();
                return Ok(variables.entry(*name).or_insert(fixed).clone());
            }
            TypeExpr::Named(word, arguments) => (word.name.as_str(), arguments.clone()),
            TypeExpr::List(item) => ("[]", vec![*item]),
            TypeExpr::Tuple(items) => ("()", items.clone()),
            TypeExpr::Arrow(parameter, result) => ("->", vec![*parameter, *result]),
        };
        let parts: Vec<Type> =
            parts.iter().map(|&part| self.written(item, part, variables, depth)).collect::<Outcome<_>>()?;
        match (name, self.types.get(name).cloned()) {
            ("[]" | "()" | "->", _) => {}
            ("num" | "bool" | "char", _) => require(parts.is_empty())?,
            (_, None) => return Err(Fault::Own),
            (_, Some(found)) => match &found.item().kind {
                _ if found.item().error.is_some() || depth > self.types.len() => {
                    return Err(Fault::Inherited);
                }
                Kind::Synonym { parameters, body: Some(body), .. } => {
                    let mut inner = parameters.iter().map(|word| word.name).zip(parts.clone()).collect();
                    let expansion = self.written(found.item(), *body, &mut inner, depth + 1);
                    let expansion = expansion.or(Err(Fault::Inherited))?;
                    require(parameters.len() == parts.len())?;
                    return if inner.len() == parts.len() { Ok(expansion) } else { Err(Fault::Inherited) };
                }
                Kind::Data { parameters, .. } => require(parameters.len() == parts.len())?,
                _ => unreachable!("a type is a synonym or algebraic"),
            },
        }
        Ok(Type::Applied(name, parts))
    }

    /// The printed types of `members`, and the types of the names that they provide.
    fn top_level(&mut self, members: &[Declaration]) -> Outcome<(Vec<Vec<String>>, Bound)> {
        let (mut environment, mut provided) = (Environment::new(), BTreeMap::new());
        let (mut bodies, mut types) = (Vec::new(), Vec::new());
        for member in members {
            let Kind::Define { names, binding: Some(binding) } = &member.item().kind else {
                return Err(Fault::Own);
            };
            require(
                member.repeated.is_empty() && member.pieces.iter().all(|piece| piece.item.error.is_none()),
            )?;
            let mut bound = BTreeMap::new();
            bodies.push((
                member.item(),
                binding.value,
                self.pattern(member.item(), binding.pattern, &mut bound)?,
            ));
            let mut declarations = 0;
            for word in names {
                let (name, ty) = (word.name.as_str(), bound[word.name.as_str()].clone());
                match self.declared(member, word.name) {
                    Some(declared) => declarations += self.unify(&ty, &declared?).map(|()| 1)?,
                    None => _ = environment.insert(name, Ok(monomorphic(ty.clone()))),
                }
                provided.insert(name, ty);
            }
            require(member.pieces.len() == 1 + declarations)?;
            types.push(names.iter().map(|word| word.name.as_str()).collect::<Vec<_>>());
        }
        for (item, value, expected) in bodies {
            let inferred = self.infer(item, value, &environment)?;
            self.unify(&expected, &inferred)?;
        }
        provided.values_mut().for_each(|ty| *ty = self.prune(ty));
        let print =
            |names: &Vec<&str>| names.iter().map(|name| show(&provided[name], 0, &mut Vec::new())).collect();
        Ok((types.iter().map(print).collect(), provided))
    }

    fn infer(&mut self, item: &Item, expression: ExprId, environment: &Environment) -> Outcome<Type> {
        self.compound(item, expression, &mut |oracle, part| match &item.expressions[part].0 {
            Expr::Name(name) => oracle.instance(environment, name.as_str()),
            &Expr::If { condition, then, otherwise } => {
                let [condition, then, otherwise] =
                    [condition, then, otherwise].map(|part| oracle.infer(item, part, environment));
                oracle.unify(&condition?, &constant("bool"))?;
                oracle.unify(&then.clone()?, &otherwise?).and(then)
            }
            Expr::Lambda(parameters, body) => {
                let (types, inner) = oracle.bind(item, parameters, environment)?;
                Ok(function(types, oracle.infer(item, *body, &inner)?))
            }
            Expr::Case(subject, arms) => {
                let (subject, result) = (oracle.infer(item, *subject, environment)?, oracle.fresh());
                for arm in arms {
                    let (types, inner) = oracle.bind(item, &[arm.pattern], environment)?;
                    let value = oracle.infer(item, arm.value, &inner)?;
                    oracle.unify(&subject, &types[0]).and_then(|()| oracle.unify(&result, &value))?;
                }
                Ok(result)
            }
            Expr::Let(bindings, body) => {
                let inner = oracle.local(item, bindings, environment.clone())?;
                oracle.infer(item, *body, &inner)
            }
            _ => oracle.instance(environment, leaf_name(item, part)),
        })
    }

    fn local(
        &mut self,
        item: &Item,
        bindings: &[Binding],
        mut environment: Environment,
    ) -> Outcome<Environment> {
        self.bind(item, &bindings.iter().map(|binding| binding.pattern).collect::<Vec<_>>(), &environment)?;
        let arcs = |binding: &Binding| {
            let free = free_in(item, &[binding.value], &[]);
            let is_used = |&other: &usize| !bound_in(item, &[bindings[other].pattern]).is_disjoint(&free);
            (0..bindings.len()).filter(is_used).collect()
        };
        // A name that is hidden still keeps the variables of its type from being generalised.
        let mut outer: Vec<Scheme> = environment.values().flatten().cloned().collect();
        for group in groups(bindings.iter().map(arcs).collect()) {
            let patterns: Vec<ExprId> = group.iter().map(|&index| bindings[index].pattern).collect();
            let (types, inner) = self.bind(item, &patterns, &environment)?;
            for (&index, expected) in group.iter().zip(types) {
                let inferred = self.infer(item, bindings[index].value, &inner)?;
                self.unify(&expected, &inferred)?;
            }
            let free = |scheme: &Scheme| &variables(&self.prune(&scheme.ty), false) - &scheme.generic;
            let fixed: BTreeSet<usize> = outer.iter().flat_map(free).collect();
            for name in bound_in(item, &patterns) {
                let ty = self.prune(&inner[name].clone()?.ty);
                let scheme = Scheme { generic: &variables(&ty, false) - &fixed, ty };
                outer.push(scheme.clone());
                environment.insert(name, Ok(scheme));
            }
        }
        Ok(environment)
    }

    /// The types of `patterns`, and `environment` with their names.
    fn bind(
        &mut self,
        item: &Item,
        patterns: &[ExprId],
        environment: &Environment,
    ) -> Outcome<(Vec<Type>, Environment)> {
        let (mut bound, mut inner) = (BTreeMap::new(), environment.clone());
        let types =
            patterns.iter().map(|&part| self.pattern(item, part, &mut bound)).collect::<Outcome<_>>()?;
        inner.extend(bound.into_iter().map(|(name, ty)| (name, Ok(monomorphic(ty)))));
        Ok((types, inner))
    }

    fn pattern(&mut self, item: &Item, pattern: ExprId, bound: &mut Bound) -> Outcome<Type> {
        self.compound(item, pattern, &mut |oracle, part| match item.expressions[part].0 {
            Expr::Wildcard => Ok(oracle.fresh()),
            Expr::Name(name) => {
                let ty = oracle.fresh();
                require(bound.insert(name.as_str(), ty.clone()).is_none()).map(|()| ty)
            }
            _ => {
                let (name, mut rows) = (leaf_name(item, part), item.expressions.rows().iter());
                let ty = oracle.instance(&Environment::new(), name)?;
                let given = rows.find_map(|(found, _)| match found {
                    Expr::Apply(constructor, fields) if *constructor == part => Some(fields.len()),
                    _ => None,
                });
                require(oracle.fields[name] == given.unwrap_or(0)).map(|()| ty)
            }
        })
    }

    /// What expressions and patterns have in common. `other` types the rest.
    fn compound(
        &mut self,
        item: &Item,
        expression: ExprId,
        other: &mut dyn FnMut(&mut Oracle, ExprId) -> Outcome<Type>,
    ) -> Outcome<Type> {
        let mut each = |oracle: &mut Oracle, parts: &[ExprId]| -> Outcome<Vec<Type>> {
            parts.iter().map(|&part| oracle.compound(item, part, other)).collect()
        };
        let mut call = match &item.expressions[expression].0 {
            Expr::Number(_) => return Ok(constant("num")),
            Expr::Character(_) => return Ok(constant("char")),
            Expr::Text(_) => return Ok(Type::Applied("[]", vec![constant("char")])),
            Expr::Operator(sign) => {
                let like = match *sign {
                    "||" | "&&" => "logic",
                    ":" => "cons",
                    "++" => "append",
                    "+" | "-" | "*" | "/" | "%" => "arithmetic",
                    "." => "compose",
                    _ => "compare",
                };
                return self.instance(&self.primitives.clone(), like);
            }
            Expr::Tuple(items) => return Ok(Type::Applied("()", each(self, items)?)),
            Expr::List(items) => {
                let element = self.fresh();
                each(self, items)?.iter().try_for_each(|ty| self.unify(&element, ty))?;
                return Ok(Type::Applied("[]", vec![element]));
            }
            Expr::Apply(callee, arguments) => each(self, &[&[*callee], &arguments[..]].concat())?,
            &Expr::Infix { left, operator, right } => each(self, &[operator, left, right])?,
            _ => return other(self, expression),
        };
        let (callee, result) = (call.remove(0), self.fresh());
        self.unify(&callee, &function(call, result.clone())).map(|()| result)
    }

    fn instance(&mut self, environment: &Environment, name: &str) -> Outcome<Type> {
        let scheme = environment.get(name).or(self.globals.get(name)).ok_or(Fault::Own)?.clone()?;
        let copies: BTreeMap<usize, Type> = scheme.generic.iter().map(|&id| (id, self.fresh())).collect();
        Ok(replaced(&scheme.ty, &|id| copies.get(&id).cloned()))
    }

    fn fresh(&mut self) -> Type {
        self.substitution.push(None);
        Type::Variable(self.substitution.len() - 1)
    }

    fn prune(&self, ty: &Type) -> Type {
        replaced(ty, &|id| self.substitution[id].as_ref().map(|binding| self.prune(binding)))
    }

    fn unify(&mut self, left: &Type, right: &Type) -> Outcome<()> {
        match (self.prune(left), self.prune(right)) {
            (left, right) if left == right => Ok(()),
            (Type::Variable(id), ty) | (ty, Type::Variable(id)) => {
                require(!variables(&ty, false).contains(&id)).map(|()| self.substitution[id] = Some(ty))
            }
            (Type::Applied(name, left), Type::Applied(other, right))
                if name == other && left.len() == right.len() =>
            {
                left.iter().zip(&right).try_for_each(|(left, right)| self.unify(left, right))
            }
            _ => Err(Fault::Own),
        }
    }
}

fn leaf_name(item: &Item, leaf: ExprId) -> &'static str {
    let Expr::Constructor(name) = item.expressions[leaf].0 else {
        unreachable!("all else has been dealt with")
    };
    name.as_str()
}

fn monomorphic(ty: Type) -> Scheme {
    Scheme { generic: BTreeSet::new(), ty }
}

fn closed(ty: Type) -> Scheme {
    Scheme { generic: variables(&ty, true), ty }
}

fn variables(ty: &Type, fixed_too: bool) -> BTreeSet<usize> {
    match ty {
        Type::Fixed(_) if !fixed_too => BTreeSet::new(),
        Type::Variable(id) | Type::Fixed(id) => [*id].into(),
        Type::Applied(_, parts) => parts.iter().flat_map(|part| variables(part, fixed_too)).collect(),
    }
}

fn replaced(ty: &Type, by: &dyn Fn(usize) -> Option<Type>) -> Type {
    match ty {
        Type::Variable(id) | Type::Fixed(id) => by(*id).unwrap_or_else(|| ty.clone()),
        Type::Applied(name, parts) => {
            Type::Applied(name, parts.iter().map(|part| replaced(part, by)).collect())
        }
    }
}

fn bound_in(item: &Item, patterns: &[ExprId]) -> BTreeSet<&'static str> {
    let mut words = Vec::new();
    patterns.iter().for_each(|&pattern| item.bound_by(pattern, &mut words));
    words.iter().map(|word| word.name.as_str()).collect()
}

/// The names in `expressions` that neither they nor `patterns` bind.
fn free_in(item: &Item, expressions: &[ExprId], patterns: &[ExprId]) -> BTreeSet<&'static str> {
    let free = |&expression: &ExprId| match &item.expressions[expression].0 {
        Expr::Name(name) => [name.as_str()].into(),
        Expr::Apply(callee, parts) => &free_in(item, &[*callee], &[]) | &free_in(item, parts, &[]),
        Expr::Tuple(parts) | Expr::List(parts) => free_in(item, parts, &[]),
        &Expr::Infix { left, right, .. } => free_in(item, &[left, right], &[]),
        &Expr::If { condition, then, otherwise } => free_in(item, &[condition, then, otherwise], &[]),
        Expr::Lambda(parameters, body) => free_in(item, &[*body], parameters),
        Expr::Case(subject, arms) => {
            let arms = arms.iter().flat_map(|arm| free_in(item, &[arm.value], &[arm.pattern]));
            arms.chain(free_in(item, &[*subject], &[])).collect()
        }
        Expr::Let(bindings, body) => {
            let (patterns, values): (Vec<_>, Vec<_>) =
                bindings.iter().map(|found| (found.pattern, found.value)).unzip();
            free_in(item, &[&values[..], &[*body]].concat(), &patterns)
        }
        _ => BTreeSet::new(),
    };
    &expressions.iter().flat_map(free).collect() - &bound_in(item, patterns)
}

/// The sets of nodes that reach each other. Whatever reaches fewer nodes comes first, and so callees do.
fn groups(mut reached: Vec<BTreeSet<usize>>) -> Vec<Vec<usize>> {
    let nodes = 0..reached.len();
    nodes.clone().for_each(|node| _ = reached[node].insert(node));
    for middle in nodes.clone() {
        let beyond = reached[middle].clone();
        reached.iter_mut().filter(|set| set.contains(&middle)).for_each(|set| set.extend(&beyond));
    }
    let sets: BTreeSet<_> = reached.iter().map(|set| (set.len(), set)).collect();
    sets.iter().map(|(_, set)| nodes.clone().filter(|&node| reached[node] == **set).collect()).collect()
}

/// `tightness` is 1 before an arrow and 2 as an argument.
fn show(ty: &Type, tightness: u8, seen: &mut Vec<usize>) -> String {
    let (name, parts) = match ty {
        Type::Applied(name, parts) => (*name, parts),
        Type::Variable(id) | Type::Fixed(id) => {
            seen.extend(Some(*id).filter(|id| !seen.contains(id)));
            let place = seen.iter().position(|other| other == id).unwrap();
            return format!("@{}", (b'a' + place.min(26) as u8) as char);
        }
    };
    let mut all = |tightness| parts.iter().map(|part| show(part, tightness, seen)).collect::<Vec<_>>();
    match name {
        "[]" => format!("[{}]", all(0).concat()),
        "()" => format!("({})", all(0).join(", ")),
        _ if parts.is_empty() => name.to_owned(),
        "->" if tightness == 0 => format!("{} -> {}", show(&parts[0], 1, seen), show(&parts[1], 0, seen)),
        _ if tightness == 2 || name == "->" => format!("({})", show(ty, 0, seen)),
        _ => format!("{name} {}", all(2).join(" ")),
    }
}

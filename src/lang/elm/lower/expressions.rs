//! Expressions.

use super::Lowerer;
use crate::analysis::{Meaning, Role};
use crate::base::id::Id;
use crate::base::source::Span;
use crate::engine::term::{LocalId, Term, TermId};
use crate::lang::elm::known;
use crate::lang::elm::syntax::ast::{
    Binding, BindingId, BindingKind, DeclarationKind, Expr, ExprId, ExprKind, GlslType, List, NameId,
    Qualified, Storage,
};
use crate::lang::elm::world::{Found, Namespace};
use crate::types::{Kind, Part, TypeId};

impl Lowerer<'_> {
    pub(super) fn expression(&mut self, expression: ExprId) -> TermId {
        let Expr { kind, span } = self.declaration[expression];
        let literals = self.literals;
        let term = match kind {
            ExprKind::Int => Term::Primitive(&literals.number),
            ExprKind::Float => Term::Primitive(&literals.float),
            ExprKind::Char => Term::Primitive(&literals.char),
            ExprKind::String => Term::Primitive(&literals.string),
            ExprKind::Unit => Term::Tuple(Default::default()),
            ExprKind::Variable(name) => return self.variable_use(name, span),
            ExprKind::Constructor(name) => {
                let found = self.world.find(self.module, Namespace::Value, name);
                let declared = self.resolve(found, Namespace::Value, name, span);
                return self.free(declared.and_then(|declared| declared.def), span);
            }
            ExprKind::Operator(operator) => return self.operator(operator, span).term,
            ExprKind::Accessor(field) => {
                self.occur(Span { start: span.start + 1, ..span }, Meaning::Field(field), Role::Read);
                Term::Accessor(field)
            }
            ExprKind::Access { record, field } => {
                Term::Access { record: self.expression(record), label: self.label(field, Role::Read) }
            }
            ExprKind::Negate(operand) => {
                let function =
                    self.add(Term::Primitive(&literals.negate), Span { end: span.start + 1, ..span });
                Term::Apply { function, arguments: self.each([operand], Self::expression) }
            }
            ExprKind::Parenthesised(inner) => return self.expression(inner),
            ExprKind::Call { function, arguments } => Term::Apply {
                function: self.expression(function),
                arguments: self.each(arguments.iter(), Self::expression),
            },
            ExprKind::Chain { first, rest } => return self.chain(first, rest, span),
            ExprKind::Lambda { parameters, body } => {
                return self.function(Span { end: span.start + 1, ..span }, parameters, body);
            }
            ExprKind::If { arms, otherwise } => {
                Term::If(self.each(arms.iter().chain([otherwise]), Self::expression))
            }
            ExprKind::Case { subject, patterns, branches } => self.case(span, subject, patterns, branches),
            ExprKind::Let { bindings, body } => self.let_in(bindings, body),
            ExprKind::List(items) => Term::List(self.each(items.iter(), Self::expression)),
            ExprKind::Tuple(parts) => {
                let terms = self.each(parts.iter(), Self::expression);
                if !self.is_small_tuple(parts.len(), span) {
                    return self.salvage(terms, span);
                }
                Term::Tuple(terms)
            }
            ExprKind::Record { fields, values } => return self.record(None, fields, values, span),
            ExprKind::Update { record, fields, values } => {
                return self.record(Some(record), fields, values, span);
            }
            ExprKind::Shader { inputs } => Term::Known(self.shader(inputs)),
        };
        self.add(term, span)
    }

    fn variable_use(&mut self, name: Qualified, span: Span) -> TermId {
        if let Some(&(local, _)) =
            name.qualifier.map_or_else(|| self.scratch.locals.get(&name.name), |_| None)
        {
            return self.add(Term::Local(local), span);
        }
        let found = self.world.find(self.module, Namespace::Value, name);
        if !matches!(found, Found::Declared(_))
            && self.module.scope.allows_kernel
            && name.qualifier.is_some_and(|qualifier| qualifier.as_str().starts_with("Elm.Kernel."))
        {
            return self.add(Term::Unknown, span);
        }
        let Some(declared) = self.resolve(found, Namespace::Value, name, span) else {
            return self.free(None, span);
        };
        if self.delay == 0 && self.world.scope_of(declared.unit) == self.module.id {
            self.lowering.notes.needs.push(declared.unit);
        }
        // An annotated definition is monomorphic in its own body, so there its name is like a local one.
        if declared.unit == self.unit
            && matches!(self.declaration.kind, DeclarationKind::Value { annotation: Some(_), .. })
        {
            return self.add(Term::Local(LocalId::new(0)), span);
        }
        self.free(declared.def, span)
    }

    /// A record literal, or an update of `record`.
    fn record(
        &mut self,
        record: Option<ExprId>,
        fields: List<NameId>,
        values: List<ExprId>,
        span: Span,
    ) -> TermId {
        let names = &self.declaration[fields];
        if !self.are_distinct(names, "field") {
            let parts = self.each(record.into_iter().chain(values.iter()), Self::expression);
            return self.salvage(parts, span);
        }
        let record = record.map(|record| self.updated(record));
        let fields = self.run(|this| {
            for (name, value) in names.iter().zip(values.iter()) {
                let field = [this.label(*name, Role::Written), this.expression(value)];
                this.scratch.stack.extend(field);
            }
        });
        self.add(if record.is_some() { Term::Fields { record, fields } } else { Term::Record(fields) }, span)
    }

    fn updated(&mut self, record: ExprId) -> TermId {
        let term = self.expression(record);
        if let Some(undefined) = self.undefined_at(self.declaration[record].span) {
            undefined.is_updated = true;
        }
        term
    }

    fn shader(&mut self, inputs: List<BindingId>) -> TypeId {
        let records = [Storage::Attribute, Storage::Uniform, Storage::Varying].map(|wanted| {
            let field = |input: &Binding| match input.kind {
                BindingKind::ShaderInput { name, storage, glsl_type } if storage == wanted => {
                    Some(Part { label: name, ty: self.types.constant(known::head(elm_type_of(glsl_type))) })
                }
                _ => None,
            };
            let fields: Vec<Part> = self.declaration[inputs].iter().filter_map(field).collect();
            match (wanted != Storage::Varying).then(|| self.types.variable(Kind::ANY)) {
                Some(rest) if fields.is_empty() => rest,
                rest => self.types.record(fields, rest),
            }
        });
        self.types.apply(known::head(known::SHADER), records)
    }
}

fn elm_type_of(glsl_type: GlslType) -> &'static str {
    match glsl_type {
        GlslType::Int => known::INT,
        GlslType::Float => known::FLOAT,
        GlslType::Vec2 => known::VEC2,
        GlslType::Vec3 => known::VEC3,
        GlslType::Vec4 => known::VEC4,
        GlslType::Mat4 => known::MAT4,
        GlslType::Texture => known::TEXTURE,
    }
}

"""The routes of an exported module to the exact value."""

from dataclasses import replace

import sympy as sp

from symbuckle.codegen.program import Assign, Remark, Return, Statement, Value
from symbuckle.codegen.python.draft import ROOT, VALID, Draft, as_load, call
from symbuckle.codegen.python.printer import Own, Tracked
from symbuckle.formula import Definitions
from symbuckle.methods.exact import parts as exact_parts
from symbuckle.methods.exact.method import ExactSolution
from symbuckle.methods.exact.result import ExactResult
from symbuckle.methods.exact.textbook import as_product
from symbuckle.problems.inputs.fields import Sign
from symbuckle.problems.valid_range import ValidRange
from symbuckle.symbols import X

_EIGENVALUE, _K, _START = Own("_eigenvalue"), Own("_k"), Own("_start")


def exact_routes(solution: ExactSolution, draft: Draft) -> list[Value]:
    routes = []
    for result in solution.regimes:
        valid = replace(result.valid_range, conditions=result.conditions)
        if result.load is None:
            routes.append(_implicit_route(result, valid, draft))
        else:
            constants = (result.constant,) if result.constant else ()
            routes.append(explicit_route(result.load, constants, valid, draft))
    return routes


def explicit_route(load: sp.Expr, parts: Definitions, valid: ValidRange, draft: Draft) -> Value:
    named = (Assign((name,), Tracked(value)) for name, value in parts)
    purpose = f"The {draft.problem.unknown.lowest}."
    formula = draft.define("formula", purpose, [*named, Return((Tracked(load),))])
    # The frequency of a member that its preload has buckled is imaginary, and not just unknown.
    may_buckle = draft.problem.may_be_unstable and draft.problem.unknown.power == 2
    is_complex = _may_turn_imaginary(load) or (may_buckle and not load.has(sp.floor, sp.ceiling))
    checked = call("checked_formula", formula, draft.parameters, VALID, is_complex=is_complex)
    return draft.route("By the formula, where that keeps its digits.", valid, Return(checked))


def _implicit_route(result: ExactResult, valid: ValidRange, draft: Draft) -> Value:
    size, reach = _typical_eigenvalue(result), result.problem.negative_reach(result.form)
    root = call("lowest_root", _determinant(result, size, draft), _START, draft.parameters, VALID)
    # A negative root is a member that its preload buckles, or else an eigenvalue that is skipped.
    positive = sp.Piecewise((ROOT, ROOT > 0), (sp.nan if reach is None else sp.oo, ROOT < 0))
    return draft.route(
        "By the lowest root of the exact equation, where rounding leaves that certain.",
        valid,
        Remark("The search starts below zero, so that it passes no root."),
        Assign((_START,), -(reach or 0) / size - sp.Rational(1, 81)),
        Assign((ROOT,), root),
        Assign((ROOT,), positive),
        Return((as_load(result.form, size * ROOT),)),
    )


def _determinant(result: ExactResult, size: sp.Expr, draft: Draft) -> Value:
    found, entries = as_product(result.chain), result.chain.parts.entries
    names = {name: Own(f"_{name.name}{n}") for n, (name, _) in enumerate(found.definitions, 1)}
    names[exact_parts.ROOT] = _K
    body: list[Statement] = [Assign((_EIGENVALUE,), size * _EIGENVALUE)] if size != 1 else []
    body.append(Assign((_K,), sp.sqrt(_EIGENVALUE)))
    for name, value in found.definitions:
        # The cross products stay whole, for the routines that evaluate them without cancelling.
        body.append(Assign((names[name],), Tracked(entries.get(name, value).xreplace(names))))
    determinant = found.equation.xreplace(names) / _EIGENVALUE**result.system.zero_roots
    body.append(Return((Tracked(determinant),)))
    purpose = "Zero at each eigenvalue of the unit form."
    return draft.define("determinant", purpose, body, [_EIGENVALUE])


def _typical_eigenvalue(result: ExactResult) -> sp.Expr:
    """A stiffness such as a + b*x keeps its size in the unit form, and the search must know it."""
    problem, piece = result.problem, result.form.pieces[0]
    ones = dict.fromkeys(piece.laws, sp.S.One)
    sizes = {
        name: sp.Abs(law.xreplace({X: (piece.start + piece.end) / 2}))
        for name, law in piece.laws.items()
        if problem.law_inputs[name].sign is Sign.POSITIVE
        if sp.S(law.xreplace({X: sp.S.Zero})).free_symbols
    }
    return problem.scaling(ones | sizes).eigenvalue_scale / problem.scaling(ones).eigenvalue_scale


def _may_turn_imaginary(formula: sp.Expr) -> bool:
    """As atan(sqrt(a))/sqrt(a) does in its parts, where a is negative."""
    roots = (p for call in formula.atoms(sp.atan, sp.log) for p in call.atoms(sp.Pow))
    return any(not root.exp.is_Integer and root.base.free_symbols for root in roots)

"""Z3 and cvc5, limited by their own counts of work and not by the clock."""

import cvc5
import z3

Z3_LIMIT, CVC5_LIMIT = 8_000_000, 400_000
Answers = dict[str, str]  # from each solver: "sat", "unsat" or "unknown"


def ask_both(script: str) -> Answers:
    return {"Z3": _ask_z3(script), "cvc5": _ask_cvc5(script)}


def agreeing(answers: Answers, wanted: str) -> list[str]:
    """The solvers that gave the wanted answer; none if any gave the opposite one."""
    if set(answers.values()) - {wanted, "unknown"}:
        return []
    return [solver for solver, answer in answers.items() if answer == wanted]


def _ask_z3(script: str) -> str:
    solver = z3.SimpleSolver(ctx=z3.Context())  # the default solver's tactics switch on time-outs
    solver.set("rlimit", Z3_LIMIT)
    solver.from_string(script)
    return str(solver.check())


def _ask_cvc5(script: str) -> str:
    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    solver.setOption("enum-inst", "true")
    solver.setOption("rlimit-per", str(CVC5_LIMIT))
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "condition")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, symbols)
    answer = output.split()[0]
    if answer not in ("sat", "unsat", "unknown"):
        raise RuntimeError(f"cvc5 said: {output}")
    return answer

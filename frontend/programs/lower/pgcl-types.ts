/** Infers the types of pGCL's variables, and finds the undeclared names that are symbolic values. */
import { type Declaration, type Expression, partsOf, type ProgramSyntax, statementsIn, type Type } from "../syntax.js";
import { BOOL, isComparison, NUMBER, SYMBOL } from "./arithmetic.js";
import type { Context } from "./context.js";

/** Names that are assigned to or compared with each other share a class. */
interface Class {
  type?: Type;
  parent?: Class;
}

function rootOf(member: Class): Class {
  let root = member;
  while (root.parent) root = root.parent;
  return root === member ? root : (member.parent = root);
}

/** A clash is left for the lowering to report. */
function unify(first: Class, second: Class): void {
  const [a, b] = [rootOf(first), rootOf(second)];
  if (a === b || (a.type && b.type)) return;
  if (a.type) b.parent = a;
  else a.parent = b;
}

/** The globals with their types. The symbols are added to the context. */
export function inferGlobals(context: Context, { main, procedures }: ProgramSyntax): Declaration[] {
  const classes = new Map<string, Class>();
  const classOf = (name: string): Class => classes.get(name) ?? classes.set(name, {}).get(name)!;
  const [top, inProcedures] = [statementsIn(main), statementsIn(procedures.flatMap(({ body }) => body))];
  const local = inProcedures.find(({ kind }) => kind === "declare");
  if (local) context.refuse(local, "pGCL's variables are global: declare this one outside the procedure");
  const declarations = top.filter((statement) => statement.kind === "declare");
  const declared = new Set(declarations.map(({ name }) => name));

  const expect = (expression: Expression | undefined, type: Type): void =>
    expression && unify(infer(expression), { type });
  function infer(expression: Expression): Class {
    if (expression.kind === "name") {
      const { name } = expression;
      return !declared.has(name) && context.isConstant(name) ? { type: NUMBER } : classOf(name);
    }
    if (expression.kind === "unary") {
      const type = expression.op === "!" ? BOOL : NUMBER;
      expect(expression.operand, type);
      return { type };
    }
    if (expression.kind === "uniform" || expression.kind === "pick")
      for (const part of partsOf(expression)) expect(part, NUMBER);
    if (expression.kind !== "binary") return { type: expression.kind === "boolean" ? BOOL : NUMBER };
    const { op, left, right } = expression;
    const operands = op === "&" || op === "|" ? BOOL : NUMBER;
    if (op === "=" || op === "!=") unify(infer(left), infer(right));
    else for (const operand of [left, right]) expect(operand, operands);
    return { type: isComparison(op) ? BOOL : operands };
  }

  for (const { name, type } of declarations)
    if (type) unify(classOf(name), { type: type.kind === "int" ? NUMBER : type });
  for (const statement of [...top, ...inProcedures]) {
    if (statement.kind === "declare" && statement.value) unify(classOf(statement.name), infer(statement.value));
    else if (statement.kind === "assign") unify(classOf(statement.target.name), infer(statement.value));
    else if ("test" in statement) expect(statement.test, BOOL);
    else if (statement.kind === "prob") expect(statement.alternatives[0]!.weight, NUMBER);
    else if (statement.kind === "cost") expect(statement.amount, NUMBER);
  }
  const symbols = [...classes.keys()].filter((name) => !declared.has(name) && !rootOf(classOf(name)).type);
  for (const name of symbols) rootOf(classOf(name)).type = SYMBOL;
  if (symbols.length > 0) for (const name of new Set(["unset", ...symbols])) context.symbols.push(name);
  return declarations.map((each) => ({ ...each, type: each.type ?? rootOf(classOf(each.name)).type ?? NUMBER }));
}

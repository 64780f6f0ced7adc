/** Checks a syntax tree and lowers it to the intermediate form. */
import { type Extras, type Procedure, type Program, REJECTED, type Scope, type Variable } from "../ir.js";
import {
  type Declaration,
  operandsOf,
  type ProcedureSyntax,
  type ProgramSyntax,
  type Statement,
  statementsIn,
  type Type,
} from "../syntax.js";
import { INT } from "./arithmetic.js";
import { Assembler, newTarget } from "./assembler.js";
import { lowerTest, payFinals, payFinalsIfRejected } from "./conditions.js";
import type { Context } from "./context.js";
import { copiesBetween, sameShape, type Signature } from "./expressions.js";
import { inferGlobals } from "./pgcl-types.js";
import { Statements } from "./statements.js";
import { hasEffects } from "./terms.js";

type Declare = Statement & { kind: "declare" };

const WIDE_WORD: Type = { kind: "word", width: 64, signed: false };

/** POPACheck lets a declaration be repeated, and the first one counts. */
function declareAll(code: Assembler, declarations: readonly Declaration[]): Map<string, Variable> {
  const { context } = code;
  const declared = new Map<string, Variable>();
  for (const declaration of declarations) {
    const { name, type, length, copiedBack } = declaration;
    const earlier = declared.get(name);
    const mayRepeat = context.language === "miniprob" && copiedBack === undefined;
    if (!earlier) declared.set(name, code.declare(declaration));
    else if (!mayRepeat || !sameShape(earlier, { type: type!, length }))
      context.refuse(declaration, `${name} is already declared`);
  }
  return declared;
}

/** A procedure whose slots are laid out and whose body is still to be lowered. */
interface Draft extends Signature {
  readonly syntax: ProcedureSyntax;
  readonly code: Assembler;
  readonly locals: Scope;
}

function draft(context: Context, syntax: ProcedureSyntax, outer: Procedure): Draft {
  const code = new Assembler(context, syntax.name, outer);
  const result = syntax.returns && code.allocate({ name: "return", at: syntax.at }, syntax.returns);
  code.procedure.result = result;
  const locals = declareAll(code, [...syntax.parameters, ...syntax.locals]);
  const parameters = syntax.parameters.map(({ name, copiedBack }) => ({ ...locals.get(name)!, copiedBack }));
  return { syntax, code, locals, procedure: code.procedure, parameters, result };
}

function complete({ syntax, code, result }: Draft, statements: Statements): void {
  code.position(syntax, "call");
  statements.block(syntax.body);
  if (result) code.add(syntax, { op: "error", message: "the procedure ends without returning a value" });
  code.mark(code.onReturn);
  code.position(syntax.body.at(-1) ?? syntax, "ret");
  code.finish(syntax.body.at(-1) ?? syntax);
}

/** The rest of the bottom frame, which has the entry's slots so that it can show their last values. */
function callEntry(start: Assembler, entry: Draft, globals: Scope, { finals, acceptedOnly }: Extras): void {
  const [node, rejected] = [entry.syntax, newTarget()];
  const results = [...entry.locals.values()].flatMap((local) => copiesBetween(local, local));
  start.add(node, { op: "call", callee: entry.procedure, args: [], results, onFail: rejected, keepsGlobals: true });
  start.add(node, { op: "position", site: { kind: "stm", scope: start.scope, ended: true } });
  payFinals(start, node, finals);
  start.add(node, { op: "jump", to: start.onReturn });
  start.mark(rejected);
  start.add(node, { op: "position", site: { kind: "obs", scope: globals } });
  start.add(node, { op: "position", site: { kind: "stm", scope: globals, ended: true, label: REJECTED } });
  if (!acceptedOnly) payFinalsIfRejected(start, node, finals, globals);
  start.add(node, { op: "jump", to: start.onFail });
  start.mark(start.onReturn);
  start.finish(node);
}

export function lowerProgram(context: Context, syntax: ProgramSyntax, extras: Extras): Program {
  const { language, main } = syntax;
  const written = statementsIn([...main, ...syntax.procedures.flatMap(({ body }) => body)]);
  context.mayReject = language === "miniprob" || written.some(({ kind }) => kind === "observe");
  const outer = new Assembler(context, "");
  const topLevel = main.filter((statement) => statement.kind === "declare");
  const globals = declareAll(
    outer,
    language === "pgcl" ? inferGlobals(context, syntax) : [...syntax.globals, ...topLevel],
  );
  const gaugeType = language === "miniprob" ? WIDE_WORD : INT;
  const gauges = new Map(extras.gauges.map((name) => [name, outer.allocate({ name }, gaugeType)]));
  for (const { slot } of gauges.values()) outer.procedure.initial[slot] = 0;
  const globalSlots = outer.procedure.slots.length;

  const signatures = new Map<string, Draft>();
  for (const procedure of syntax.procedures) {
    if (signatures.has(procedure.name))
      context.refuse(procedure, `there is already a procedure named ${procedure.name}`);
    signatures.set(procedure.name, draft(context, procedure, outer.procedure));
  }
  const first = main.findIndex((each) => each.kind !== "declare" || operandsOf(each).some(hasEffects));
  const [initialisers, body] = first < 0 ? [main, []] : [main.slice(0, first), main.slice(first)];
  const drafts = [...signatures.values()];
  const hasMain = language === "pray" || body.length > 0 || drafts.length === 0;
  const name = signatures.has("main") ? "<main>" : "main";
  if (hasMain)
    drafts.push(draft(context, { name, parameters: [], locals: [], body, at: main[0]?.at }, outer.procedure));
  const entry = hasMain ? drafts.at(-1)! : drafts[0]!;

  // Pray's globals are the variables of its last block, which only that block can name.
  const shared: Scope = language === "pray" ? new Map() : globals;
  const [start, inMain] = [new Assembler(context, "<start>", entry.procedure, true), new Map(shared)];
  const initial = new Statements(start, inMain, { signatures, globalSlots, isMain: true });
  for (const statement of initialisers) initial.initialise(statement as Declare);
  for (const each of drafts) {
    const isMain = hasMain && each === entry;
    const visible = isMain ? inMain : new Map([...shared, ...each.locals]);
    const parameters = language === "pray" ? each.parameters.map(({ slot }) => slot) : [];
    const around = { signatures, globalSlots, isMain, result: each.result, parameters };
    complete(each, new Statements(each.code, visible, around));
  }
  context.refuseUnusedConstants();
  callEntry(start, entry, globals, extras);

  return {
    language,
    start: start.procedure,
    procedures: drafts.map(({ procedure }) => procedure),
    entry: entry.procedure,
    globals,
    gauges,
    globalSlots,
    outcome: start.scope,
    symbols: context.symbols,
    labels: [...new Set([...drafts.map(({ syntax }) => syntax.name), ...context.labels])],
    costs: [...context.costs],
    hasChoices: context.hasChoices,
    mayReject: context.mayReject,
    notes: [...context.notes],
    isConstant: (name) => context.isConstant(name),
    lowerTest: (test, scope, scoped) => lowerTest(context, new Map([...scope, ...gauges]), test, scoped),
    locate: context.source.locate,
  };
}

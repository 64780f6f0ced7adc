/**
 * Runs a program by walking its syntax tree, and records its trace.
 *
 * A position is `{ kind, name, label, values, globals, stack, steps }`. `values` holds what is in scope there, `stack`
 * the running procedures, and `steps` counts the statements run so far. The position after the end has `ended` too, and
 * stands for all that follow.
 */
import { Fraction } from "../../../common/fraction.js";
import { parse as miniprob } from "../../../frontend/programs/miniprob.peggy.js";
import { parse as pgcl } from "../../../frontend/programs/pgcl.peggy.js";
import { parse as pray } from "../../../frontend/programs/pray.peggy.js";
import { enumerate } from "./chance.js";
import { RunError, SEMANTICS } from "./values.js";

export const parseProgram = (language, text) => ({ pray, pgcl, miniprob })[language](text);

const [CUT, FAILED, RETURN] = [Symbol("cut"), Symbol("failed"), Symbol("return")];

/** What a statement does without a position, under the scheduler that likes that best. */
const [TAKES_ONE, MAY_PASS, HANGS] = [0, 1, 2];

function contains(node, kinds) {
  if (typeof node !== "object" || node === null) return false;
  return kinds.includes(node.kind) || Object.values(node).some((child) => contains(child, kinds));
}

export class Interpreter {
  globals = new Map();
  frame = { name: undefined, locals: new Map(), result: undefined };
  stack = [];
  positions = [];
  steps = 0;
  costs = new Map([["calls", Fraction.ZERO]]);

  /**
   * `choose` picks an index, given positive probabilities, or 0 or 1 for a scheduler, given none.
   * The run is cut past `maxSteps` or at `maxPositions`.
   */
  constructor(syntax, { choose, constants = new Map(), maxSteps = Infinity, maxPositions = Infinity }) {
    Object.assign(this, { syntax, choose, constants, maxSteps, maxPositions, language: SEMANTICS[syntax.language] });
  }

  step() {
    if (++this.steps > this.maxSteps) throw CUT;
  }

  pay(name, amount) {
    if (amount.sign < 0) throw new RunError("negative cost");
    this.costs.set(name, (this.costs.get(name) ?? Fraction.ZERO).add(amount));
  }

  emit(kind, { name, locals } = this.frame, extra = {}) {
    const [globals, { steps, stack }] = [new Map(this.globals), this];
    this.positions.push({ kind, name, values: new Map([...globals, ...locals]), globals, stack, steps, ...extra });
    if (this.positions.length >= this.maxPositions && !extra.ended) throw CUT;
  }

  /** Where a name lives. Only Pray's last block can name Pray's globals. */
  home(name) {
    if (this.frame.locals.has(name)) return this.frame.locals;
    return this.globals.has(name) && (this.syntax.language !== "pray" || this.frame.isMain) ? this.globals : undefined;
  }

  index({ name, index }, at = this.number(index).num) {
    if (at < 0n || at >= this.home(name).get(name).length) throw new RunError("index out of range");
    return Number(at);
  }

  write(target, value, at) {
    const home = this.home(target.name) ?? this.globals;
    const old = home.get(target.name);
    if (target.kind === "index")
      home.set(target.name, old.with(this.index(target, at), this.language.store(value, old[0])));
    else home.set(target.name, Array.isArray(value) ? value : this.language.store(value, old));
    this.checkDeclared(target.name);
  }

  /** pGCL's `nat` and `int`. */
  checkDeclared(name) {
    const declared = this.syntax.main.find((each) => each.kind === "declare" && each.name === name);
    if (this.syntax.language !== "pgcl" || declared?.type?.kind !== "int") return;
    const value = this.globals.get(name);
    const isPast = (end, side) => end && value.compare(this.number(end)) === side;
    if (value.den !== 1n || isPast(declared.least, -1) || isPast(declared.most, 1)) throw new RunError("does not fit");
  }

  number = (expression) => this.language.number(this.value(expression));
  truth = (expression) => this.language.truth(this.value(expression));
  zero = ({ type, size, length = size && Number(this.number(size).num) }) =>
    length === undefined ? this.language.zero(type) : Array(length).fill(this.language.zero(type));

  pick(alternatives) {
    const weights = alternatives.filter(({ weight }) => weight).map(({ weight }) => this.number(weight));
    if (weights.length < alternatives.length) weights.push(Fraction.ONE.sub(Fraction.sum(weights)));
    if (weights.some(({ sign }) => sign < 0) || !Fraction.sum(weights).equals(Fraction.ONE))
      throw new RunError("not a distribution");
    return alternatives.filter((_, i) => weights[i].sign > 0)[this.choose(weights.filter(({ sign }) => sign > 0))].body;
  }

  value(node) {
    const { language } = this;
    switch (node.kind) {
      case "number":
        return language.literal(Fraction.parse(node.digits), node.type);
      case "boolean":
        return language.boolean(node.value);
      case "name":
        if (this.home(node.name)) return this.home(node.name).get(node.name);
        return this.constants.has(node.name) ? language.literal(this.constants.get(node.name)) : node.name;
      case "index":
        return this.home(node.name).get(node.name)[this.index(node)];
      case "length":
        return Fraction.of(this.home(node.name).get(node.name).length);
      case "unary":
        if (node.op === "!") return language.boolean(!this.truth(node.operand));
        if (node.operand.kind === "number") return this.value({ ...node.operand, digits: `-${node.operand.digits}` });
        return language.negate(this.value(node.operand));
      case "binary":
        if (node.op === "&") return language.boolean(this.truth(node.left) && this.truth(node.right));
        if (node.op === "|") return language.boolean(this.truth(node.left) || this.truth(node.right));
        return language.binary(node.op, this.value(node.left), this.value(node.right));
      case "flip":
        return language.boolean(this.pick([{ weight: node.weight, body: true }, { body: false }]));
      case "uniform": {
        const low = this.number(node.low).num;
        const count = Number(this.number(node.high).num - low) + (node.inclusive ? 1 : 0);
        if (count <= 0) throw new RunError("empty range");
        return language.drawn(low + BigInt(this.choose(Array(count).fill(Fraction.of(1, count)))));
      }
      case "pick":
        return this.value(this.pick(node.alternatives));
      case "call":
        return this.copyBack(node, this.call(node)).result;
    }
  }

  /** Gives the callee's last frame. */
  enter({ name, parameters, locals, body, returns, isMain }, args = []) {
    const frame = {
      name,
      parameters,
      isMain,
      locals: new Map([...parameters, ...locals].map((each) => [each.name, this.zero(each)])),
    };
    const [caller, below] = [this.frame, this.stack];
    [this.frame, this.stack] = [frame, [name, ...below]];
    try {
      args.forEach((value, i) => this.write(parameters[i], value));
      this.emit("call");
      if (this.block(body) !== RETURN && returns) throw new RunError("no value returned");
      this.emit("ret");
      return frame;
    } finally {
      [this.frame, this.stack] = [caller, below];
    }
  }

  /** A failure leaves the globals as they were at the call. */
  call({ name, args }) {
    const values = args.map((argument) => this.value(argument));
    const before = new Map(this.globals);
    this.pay("calls", Fraction.ONE);
    try {
      return this.enter(
        this.syntax.procedures.find((procedure) => procedure.name === name),
        values,
      );
    } catch (signal) {
      if (signal === FAILED) this.globals = before;
      throw signal;
    }
  }

  copyBack({ args }, callee) {
    callee.parameters.forEach(({ name, copiedBack }, i) => copiedBack && this.write(args[i], callee.locals.get(name)));
    return callee;
  }

  query(call) {
    this.emit("qry");
    for (this.step(); ; this.emit("obs")) {
      try {
        const callee = this.call(call);
        this.emit("ret", callee);
        return this.copyBack(call, callee);
      } catch (signal) {
        if (signal !== FAILED) throw signal;
      }
    }
  }

  assigned(node) {
    const late = contains(node, ["call"]);
    if (!late) this.emit("stm");
    this.step();
    const { target, op } = node;
    const at = target?.index && this.syntax.language === "pray" ? this.number(target.index).num : undefined;
    const old = op && this.home(target.name).get(target.name)[this.index(target, at)];
    const value = op ? this.language.binary(op, old, this.value(node.value)) : this.initial(node);
    if (late) this.emit("stm");
    return [value, at];
  }

  initial(node) {
    return (
      node.elements?.map((element) => this.value(element)) ?? (node.value ? this.value(node.value) : this.zero(node))
    );
  }

  block(body) {
    for (const statement of body) if (this.execute(statement) === RETURN) return RETURN;
  }

  /** All that `work` can give here, with undefined for a position or an error. It changes nothing. */
  possible(work) {
    const trial = (choose) => {
      const { globals, frame, constants } = this;
      const copy = Object.assign(new Interpreter(this.syntax, { choose, constants, maxPositions: 1 }), {
        globals,
        frame,
      });
      try {
        return work(copy);
      } catch (signal) {
        if (signal !== CUT && !(signal instanceof RunError)) throw signal;
      }
    };
    return enumerate(trial).map(({ result }) => result);
  }

  silence(node) {
    const worst = (work, then) =>
      Math.min(...this.possible(work).map((result) => (result === undefined ? TAKES_ONE : then(result))));
    const onTest = (then) => worst((copy) => copy.truth(node.test), then);
    switch (node?.kind) {
      case undefined:
      case "skip":
        return MAY_PASS;
      case "cost":
        return worst(
          (copy) => copy.execute(node) ?? true,
          () => MAY_PASS,
        );
      case "block":
        return node.body.reduce((before, next) => (before === MAY_PASS ? this.silence(next) : before), MAY_PASS);
      case "observe":
        return onTest((holds) => (holds ? MAY_PASS : TAKES_ONE));
      case "if":
        return onTest((holds) => this.silence(holds ? node.yes : node.no));
      case "while":
        return onTest((holds) => (!holds ? MAY_PASS : this.silence(node.body) === TAKES_ONE ? TAKES_ONE : HANGS));
      case "prob":
        return worst(
          (copy) => copy.pick(node.alternatives),
          (body) => this.silence(body),
        );
      case "choice":
        return Math.max(this.silence(node.left), this.silence(node.right));
      default:
        return TAKES_ONE;
    }
  }

  loop(node) {
    for (;;) {
      if (this.silence(node) === HANGS) this.emit("stm");
      this.step();
      if (!this.truth(node.test)) return;
      if (this.execute(node.body) === RETURN) return RETURN;
    }
  }

  execute(node) {
    if (!["block", "label", "cost", "assign", "declare", "while", "query", "abort"].includes(node.kind)) this.step();
    switch (node.kind) {
      case "block":
        return this.block(node.body);
      case "declare": {
        const isGlobal =
          this.frame.isMain && this.syntax.main.some(({ kind, name }) => kind === "declare" && name === node.name);
        const [value] = this.assigned(node);
        (isGlobal || this.syntax.language === "pgcl" ? this.globals : this.frame.locals).set(node.name, value);
        return this.checkDeclared(node.name);
      }
      case "assign":
        return this.write(node.target, ...this.assigned(node));
      case "evaluate":
        return void this.value(node.value);
      case "query":
        return void this.query(node.call);
      case "observe":
        if (!this.truth(node.test)) throw FAILED;
        return;
      case "if":
        return this.block(this.truth(node.test) ? [node.yes] : node.no ? [node.no] : []);
      case "while":
        return this.loop(node);
      case "choice":
        return this.execute(this.choose() === 0 ? node.left : node.right);
      case "prob":
        return this.execute(this.pick(node.alternatives));
      case "return":
        this.frame.result = node.value && this.value(node.value);
        return RETURN;
      case "abort":
        for (;;) {
          this.emit("stm");
          this.step();
        }
      case "label":
        return this.emit("stm", this.frame, { label: node.name });
      case "cost":
        return this.pay(node.name, node.amount ? this.number(node.amount) : Fraction.ONE);
    }
  }

  start() {
    const { language, globals, procedures, main } = this.syntax;
    const [body, nobody] = [[...main], { name: undefined, locals: new Map(), isMain: true }];
    this.frame = nobody;
    for (const global of globals) this.globals.set(global.name, this.zero(global));
    while (body[0]?.kind === "declare" && !contains(body[0], ["call", "flip", "uniform", "pick"])) {
      const declaration = body.shift();
      this.globals.set(declaration.name, this.initial(declaration));
      this.checkDeclared(declaration.name);
    }
    const hasMain = language === "pray" || body.length > 0 || procedures.length === 0;
    try {
      const last = this.enter(
        hasMain ? { name: "main", parameters: [], locals: [], body, isMain: true } : procedures[0],
      );
      this.emit("stm", language === "miniprob" ? { locals: last.locals } : nobody, { ended: true });
      return "ended";
    } catch (signal) {
      if (signal !== FAILED) throw signal;
      this.emit("obs", nobody);
      this.emit("stm", nobody, { ended: true, label: "rejected" });
      return "rejected";
    }
  }
}

/** One run: `{ status, positions, steps, costs }`. The status is "ended", "rejected", "cut" or "error". */
export function interpret(syntax, options) {
  const interpreter = new Interpreter(syntax, options);
  let status;
  try {
    status = interpreter.start();
  } catch (signal) {
    if (signal !== CUT && !(signal instanceof RunError)) throw signal;
    status = signal === CUT ? "cut" : "error";
  }
  const { positions, steps, costs } = interpreter;
  return { status, positions, steps, costs };
}

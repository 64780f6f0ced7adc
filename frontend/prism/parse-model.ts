/** Reads a model in the PRISM language to its syntax tree. */
import { InputError } from "../../common/errors.js";
import { cite } from "../../common/wording.js";
import type { Network, ValueType } from "../network/network.js";
import type { ParseContext } from "../../common/parsing.js";
import { ExpressionParser } from "./parse-expression.js";
import type * as Syntax from "./syntax.js";
import { Cursor, MODEL_WORDS, tokenize } from "./tokens.js";

const TYPES: ReadonlyMap<string, Network["type"]> = new Map([
  ["dtmc", "dtmc"],
  ["probabilistic", "dtmc"],
  ["ctmc", "ctmc"],
  ["stochastic", "ctmc"],
  ["mdp", "mdp"],
  ["nondeterministic", "mdp"],
  ["ma", "ma"],
]);
const OTHER_TYPES = /^(?:pta|pomdp|popta|lts|ctmdp|smg|csg|tptg|idtmc|imdp|ipomdp)$/;
const UNSUPPORTED: ReadonlyMap<string, string> = new Map([
  ["system", "system ... endsystem is not supported; without it, all modules synchronise on their shared actions"],
  ["observables", "observables belong to a pomdp, which is not supported"],
  ["observable", "observables belong to a pomdp, which is not supported"],
  ["player", "players belong to a game, which is not supported"],
  ["invariant", "invariants belong to a pta, which is not supported"],
  ["clock", "clocks belong to a pta, which is not supported"],
]);
const PLAIN_NAME = /^[\p{L}_][\p{L}\p{M}\d_]*$/u;

function refuseUnsupported(cursor: Cursor): void {
  const cause = UNSUPPORTED.get(cursor.peek().text);
  if (cause) throw cursor.error(cause);
}

function declaredName(cursor: Cursor): string {
  if (cursor.sees("true") || cursor.sees("false")) throw cursor.expected("a name");
  return cursor.name();
}

/** Other names are kept for the labels and costs that ppcert makes. */
function quotedName(cursor: Cursor): string {
  const at = cursor.here();
  const name = cursor.string();
  if (PLAIN_NAME.test(name)) return name;
  throw new InputError(`${cite(name)} is not a name: use letters, digits and "_", and start with a letter`, at());
}

function endOf(cursor: Cursor, node: Syntax.Node): Syntax.Node {
  cursor.expect(";", 'an operator or ";"');
  return node;
}

/** A constant, a formula or a label, if one comes next. Properties files have them too. */
export function parseDefinition(parser: ExpressionParser): Syntax.Definition | undefined {
  const { cursor } = parser;
  const keyword = cursor.accept("const", "rate", "prob", "formula", "label");
  if (!keyword) return undefined;
  if (keyword === "formula" || keyword === "label") {
    const at = cursor.here();
    const name = keyword === "label" ? quotedName(cursor) : declaredName(cursor);
    cursor.expect("=");
    return { kind: keyword, name, value: endOf(cursor, parser.expression()), at };
  }
  const written = keyword === "const" ? (cursor.accept("int", "double", "bool") ?? "int") : "double";
  const type: ValueType = written === "double" ? "real" : written;
  const [at, name] = [cursor.here(), declaredName(cursor)];
  if (cursor.accept("=")) return { kind: "constant", name, type, value: endOf(cursor, parser.expression()), at };
  cursor.expect(";", '"=" or ";"');
  return { kind: "constant", name, type, at };
}

class ModelParser extends ExpressionParser {
  private readonly model: Syntax.ModelSyntax = { definitions: [], globals: [], modules: [], rewards: [] };

  file(): Syntax.ModelSyntax {
    while (this.cursor.peek().kind !== "end") this.part();
    return this.model;
  }

  private part(): void {
    const { cursor, model } = this;
    const { text } = cursor.peek();
    const definition = parseDefinition(this);
    if (definition) model.definitions.push(definition);
    else if (cursor.accept("global")) model.globals.push(this.variable());
    else if (cursor.accept("module")) model.modules.push(this.module());
    else if (cursor.sees("rewards")) model.rewards.push(this.rewards());
    else if (cursor.sees("init")) {
      if (model.initial) throw cursor.error("a model has only one init ... endinit");
      cursor.next();
      model.initial = this.expression();
      cursor.expect("endinit", 'an operator or "endinit"');
    } else if (TYPES.has(text)) {
      if (model.type) throw cursor.error("the model's type is given twice");
      model.type = TYPES.get(cursor.next().text);
    } else {
      if (OTHER_TYPES.test(text))
        throw cursor.error(`the model type ${text} is not supported; dtmc, ctmc, mdp and ma are`);
      refuseUnsupported(cursor);
      throw cursor.expected("dtmc, ctmc, mdp, ma, const, formula, label, global, module, rewards or init");
    }
  }

  private variable(): Syntax.VariableSyntax {
    const { cursor } = this;
    const [at, name] = [cursor.here(), declaredName(cursor)];
    cursor.expect(":");
    refuseUnsupported(cursor);
    const type = cursor.accept("bool", "int");
    const range = type ? undefined : this.range();
    const initial = cursor.accept("init") && this.expression();
    cursor.expect(";", initial ? 'an operator or ";"' : '"init" or ";"');
    return { name, type: type ?? "int", range, initial, at };
  }

  private range(): [Syntax.Node, Syntax.Node] {
    const { cursor } = this;
    cursor.expect("[", "a range such as [0..5], bool or int");
    const low = this.expression();
    cursor.expect("..");
    const high = this.expression();
    cursor.expect("]");
    return [low, high];
  }

  private module(): Syntax.ModuleSyntax {
    const { cursor } = this;
    const [at, name] = [cursor.here(), cursor.name("the module's name")];
    if (cursor.accept("=")) {
      const [base, renaming] = [cursor.name("a module's name"), this.renaming()];
      cursor.expect("endmodule");
      return { name, base, renaming, at };
    }
    const variables: Syntax.VariableSyntax[] = [];
    const commands: Syntax.CommandSyntax[] = [];
    while (!cursor.accept("endmodule")) {
      if (cursor.sees("[") || cursor.sees("<")) commands.push(this.command());
      else if (cursor.peek(1).text === ":") variables.push(this.variable());
      else {
        refuseUnsupported(cursor);
        throw cursor.expected('a variable, a command that starts with "[", or "endmodule"');
      }
    }
    return { name, variables, commands, at };
  }

  private renaming(): Map<string, string> {
    const { cursor } = this;
    const renaming = new Map<string, string>();
    cursor.expect("[");
    cursor.list(",", () => {
      if (renaming.has(cursor.peek().text)) throw cursor.error(`${cursor.peek().text} is renamed twice`);
      const old = cursor.name();
      cursor.expect("=");
      renaming.set(old, declaredName(cursor));
    });
    cursor.expect("]", '"," or "]"');
    return renaming;
  }

  private action(): string {
    const { cursor } = this;
    cursor.expect("[");
    const action = cursor.sees("]") ? "" : cursor.name('an action or "]"');
    cursor.expect("]");
    return action;
  }

  private command(): Syntax.CommandSyntax {
    const { cursor } = this;
    const [at, isMarkovian] = [cursor.here(), cursor.accept("<") !== undefined];
    if (isMarkovian && !cursor.accept(">")) throw cursor.error("a command with rates has no action; start it with <>");
    const [action, guard] = [isMarkovian ? "" : this.action(), this.expression()];
    cursor.expect("->", 'an operator or "->"');
    const isCertain = cursor.sees("true", ";") || (cursor.sees("(") && cursor.peek(2).text === "'");
    const updates = isCertain ? [{ assignments: this.assignments() }] : cursor.list("+", () => this.update());
    cursor.expect(";", isCertain ? '"&" or ";"' : '"&", "+" or ";"');
    return { action, isMarkovian, guard, updates, at };
  }

  private update(): Syntax.UpdateSyntax {
    const { cursor } = this;
    if (cursor.sees("[")) throw cursor.error("intervals of probabilities are not supported");
    const weight = this.expression();
    cursor.expect(":", `":" and an update such as (x'=1)`);
    return { weight, assignments: this.assignments() };
  }

  private assignments(): Syntax.UpdateSyntax["assignments"] {
    const { cursor } = this;
    if (cursor.accept("true")) return [];
    return cursor.list("&", () => {
      cursor.expect("(", "an update such as (x'=1)");
      const [at, name] = [cursor.here(), cursor.name("a variable")];
      cursor.expect("'", `a prime, as in (${name}'=1)`);
      cursor.expect("=");
      const value = this.expression();
      cursor.expect(")", 'an operator or ")"');
      return { name, value, at };
    });
  }

  private rewards(): Syntax.RewardSyntax {
    const { cursor } = this;
    const at = cursor.here();
    cursor.next();
    const name = cursor.peek().kind === "string" ? quotedName(cursor) : undefined;
    const items: Syntax.RewardSyntax["items"][number][] = [];
    while (!cursor.accept("endrewards")) {
      const [start, action, guard] = [cursor.here(), cursor.sees("[") ? this.action() : undefined, this.expression()];
      cursor.expect(":", 'an operator or ":"');
      items.push({ action, guard, value: endOf(cursor, this.expression()), at: start });
    }
    return { name, items, at };
  }
}

export function parseModel(text: string, context: ParseContext): Syntax.ModelSyntax {
  return new ModelParser(new Cursor(tokenize(text, MODEL_WORDS), context, "the file")).file();
}

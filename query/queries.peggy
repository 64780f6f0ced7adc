// Queries, and the formulas of .pomc files. The trees are those of syntax.ts.
// start: Query, PomcFormula
// cache: a result inside brackets is otherwise parsed again for each alternative

{{
import { chanceQuestion } from "./formulas.js";

const binary = (head, tail) => tail.reduce((left, [op, right]) => ({ kind: "binary", op, left, right }), head);
const connect = (head, tail) => tail.reduce((left, [kind, right]) => ({ kind, left, right }), head);
const not = (operand) => (operand.kind === "not" ? operand.operand : { kind: "not", operand });
const TRUE = { kind: "constant", value: true };
// Without its quotes such a name would be read as something else, so it has to keep them.
const KEYWORD = /^(?:T|terminated|And|Or|Xor|Implies|Iff|Until|U[du]?|(?:XB|HN|HB)[du])$/;

const until = (left, right, window) => (window ? { kind: "windowed", left, right, window } : { kind: "until", left, right });
const INFIX = {
  until,
  W: (left, right, window) => not(until(not(right), { kind: "and", left: not(left), right: not(right) }, window)),
  R: (left, right, window) => not(until(not(left), not(right), window)),
};
const hasWindow = (formula) => formula.kind === "windowed" || [formula.operand, formula.left, formula.right].some((part) => part && hasWindow(part));
const isTemporal = (formula) => /^(?:next|eventually|always|until|windowed)$/.test(formula.kind) || [formula.operand, formula.left, formula.right].some((part) => part && isTemporal(part));
const sideOf = (op, bound) => {
  const end = { bound, strict: op.length === 1 && op !== "=" };
  return { ...(op[0] !== "<" && { from: end }), ...(op[0] !== ">" && { to: end }) };
};
}}

{
const quoted = (name) =>
  options.startRule === "PomcFormula" && !KEYWORD.test(name) ? { kind: "condition", test: { kind: "name", name } } : { kind: "label", name };
const unwindowed = (formula) => (hasWindow(formula) ? error("a bound is supported only in the path of P, A, E, R or T, and not with a condition") : formula);

const probability = (formula, given) => (given ? { kind: "probability", formula: unwindowed(formula), given } : chanceQuestion(formula));

function awaiting(formula) {
  if (formula.kind === "eventually") return { kind: "expected", target: formula.operand };
  return isTemporal(formula) ? { kind: "cosafe", formula } : error("an expectation needs a path, as in F target");
}
}

Query = _ name:(@String _ ":" _)? query:(Verdict / @Variable &Ends / operand:Operand { return options.reader.asked(operand); }) _ (";" _)? {
  return name === null ? query : { ...query, name };
}

Ends = _ ([;,)] / !.)
Operand
  = "(" _ formula:Formula _ ")" _ "=" _ "false" &Ends { return { formula: unwindowed(formula), isDenied: true }; }
  / test:Sum &Ends &{ return test.kind !== "name" && test.kind !== "boolean"; } { return { formula: { kind: "condition", test } }; }
  / formula:Formula { return { formula: unwindowed(formula) }; }

Result
  = &{ return options.reader; } "filter" _ "(" _ op:$([a-z]+ / [+&|]) _ "," _ operand:Operand _ states:("," _ @PrismImplies _)? ")" {
      return options.reader.filter(op, operand, unwindowed(states ?? TRUE), offset());
    }
  / &{ return options.reader; } "quantile" _ "(" _ extreme:(@("min" / "max") End _)? variable:Name _ "," _ Several? query:Measured _ ")" {
      return options.reader.quantile(variable, extreme ?? undefined, query, offset());
    }
  / query:(Measured / Quantified) &{ return options.reader !== undefined; } { return options.reader.result(query, offset()); }

Several = (Name _)|1..2| "," { error("a quantile needs one variable and then a P; several variables are not supported"); }

// Without a temporal operator it is an element of an array.
Quantified = quantifier:[AE] _ "[" _ formula:Formula _ "]" &{ return isTemporal(formula); } {
  return { question: { kind: "quantified", quantifier, path: probability(formula) } };
}

Verdict = kind:("ast"i / "past"i) _ &(";" / !.) { return { question: { kind: kind.toLowerCase() } }; }

Variable = name:(Name / String) _ threshold:Threshold { return { question: { kind: "variable", name }, threshold }; }

Measured
  = ("S" / "LRA") optimum:Optimum? _ threshold:Threshold _ "[" _ states:Formula _ "]" {
      return { question: { kind: "steady", states: unwindowed(states) }, threshold, ...optimum };
    }
  / "P" optimum:Optimum? _ threshold:Threshold _ "[" _ formula:Formula given:Given? _ "]" {
      return { question: probability(formula, given), threshold, ...optimum };
    }
  / "T" optimum:Optimum? _ threshold:Threshold _ "[" _ question:Expectation _ "]" { return { question, threshold, ...optimum }; }
  / "R" early:Optimum? _ cost:CostName? late:Optimum? _ threshold:Threshold _ "[" _ question:(Total / Expectation) _ "]" {
      if (early && late) error("write min or max once");
      return { question: { ...question, cost: cost ?? "" }, threshold, ...early, ...late };
    }
  / "Var" Optimum? _ cost:CostName? _ threshold:Threshold _ "[" _ target:Target _ "]" {
      return { question: { kind: "variance", cost: cost ?? undefined, ...(target.kind !== "terminated" && { target }) }, threshold };
    }
  / "Var" Optimum? _ threshold:Threshold _ "[" _ !("F" End) value:Sum _ "]" { return { question: { kind: "finalVariance", value }, threshold }; }
  / "E" optimum:Optimum? _ threshold:Threshold _ "[" _ value:Sum given:Given? _ "]" {
      return { question: { kind: "final", value, ...(given && { given }) }, threshold, ...optimum };
    }

Optimum "space" = _ optimum:("min" / "max") { return { optimum }; }
CostName = "{" _ @(String / digits:Digits { return Number(digits); }) _ "}"
Terminates = "F" End _ "terminated"
Target = "F" End _ (Window { error("a bound is not supported on this F"); })? target:Formula { return unwindowed(target); }
Given = _ "given" End _ @Target
Total
  = "C" steps:(_ "<=" _ @Bound _)? "discount" _ "=" _ factor:Bound { return { kind: "discounted", factor, ...(steps !== null && { steps }) }; }
  / "C" End _ "<=" _ steps:Bound { return { kind: "cumulative", steps }; }
  / "C" End { return { kind: "total" }; }
  / ("S" / "LRA") End { return { kind: "average" }; }
  / "I" End _ "=" _ time:Bound { return { kind: "instant", time }; }
Expectation
  = Terminates _ ("||" / "given" End) _ Terminates _ &"]" { return { kind: "conditional" }; }
  / "F" End _ (Window { error("a bound is not supported on this F"); })? target:Formula given:Given? &{ return given || !isTemporal(target); } {
      return { kind: "expected", target: unwindowed(target), ...(given && { given }) };
    }
  / formula:Formula { return awaiting(formula); }

Threshold
  = "=" _ "?" { return undefined; }
  / op:("<=" / ">=" / "<" / ">" / "=") _ bound:Bound { return { op, bound }; }
Bound "a number" = "inf" / $(Digits _ "/" _ Digits) / Decimal

PomcFormula = _ formula:Formula _ { return unwindowed(formula); }

// POPACheck's connectives bind more loosely than the temporal operators, and PRISM's more tightly.
Formula = left:Or rest:(_ @Implication _ @Formula)? { return connect(left, rest ? [rest] : []); }
Implication = ("-->" / "Implies" End) { return "implies"; } / ("<-->" / "Iff" End) { return "iff"; }
Or = head:And tail:(_ @OrWord _ @And)* { return connect(head, tail); }
OrWord = ("||" / "Or" End) { return "or"; } / "Xor" End { return "xor"; }
And = head:Until tail:(_ @AndWord _ @Until)* { return connect(head, tail); }
AndWord = ("&&" / "And" End) { return "and"; }
Until = left:PrismImplies rest:(_ @UntilWord _ @Window? @Until)? {
  if (!rest) return left;
  const [kind, window, right] = rest;
  if (window && !INFIX[kind]) error(`${kind} takes no bound`);
  return INFIX[kind] ? INFIX[kind](left, right, window) : { kind, left, right };
}
UntilWord
  = @("Ud" / "Uu" / "W" / "R") End
  / ("Until" / "U") End { return "until"; }
  / op:$(("HU" / "HS" / "S") [du] / "S") End { error(`the operator ${op} is outside the supported fragment`); }

PrismImplies = left:PrismIff right:(_ "=>" _ @PrismImplies)? { return right ? { kind: "implies", left, right } : left; }
PrismIff = head:PrismOr tail:(_ @("<=>" { return "iff"; }) _ @PrismOr)* { return connect(head, tail); }
PrismOr = head:PrismAnd tail:(_ @("|" !"|" { return "or"; }) _ @PrismAnd)* { return connect(head, tail); }
PrismAnd = head:Prefixed tail:(_ @("&" !"&" { return "and"; }) _ @Prefixed)* { return connect(head, tail); }

Prefixed
  = ("!" / "~" / "Not" End) _ operand:Prefixed { return { kind: "not", operand }; }
  / kind:Temporal _ window:Window? operand:PrismImplies {
      if (!window) return { kind, operand };
      if (kind !== "eventually" && kind !== "always") error("only F, G, U, W and R take a bound");
      return kind === "eventually" ? until(TRUE, operand, window) : not(until(TRUE, not(operand), window));
    }
  / op:$(("XB" / "HN" / "HB") [du]) End { error(`the operator ${op} is outside the supported fragment`); }
  / Primary
Temporal
  = @$(("PN" / "PB" / "XN") [du]) End
  / ("Eventually" / "F") End { return "eventually"; }
  / ("Always" / "G") End { return "always"; }
  / ("Next" / "N" / "X") End _ !(Relation / [-+*/%&|] / InfixWord) { return "next"; }

Window "a step bound"
  = cost:CostName _ sides:(Interval / Side) _ { return { cost, ...sides }; }
  / "^" _ "{" _ first:Counted second:(_ "," _ @Counted)? _ "}" _ {
      if (second && (second.cost !== first.cost || (first.to && second.to) || (first.from && second.from))) error("several bounds at once are not supported");
      return { ...first, ...second };
    }
  / @Interval _
  / @Side _ OperandFollows
  / Relation _ Sum _ OperandFollows { error("a step bound must be a number"); }
Counted = counted:("rew" _ cost:CostName? { return { cost: cost ?? "" }; } / "steps" { return options.isContinuous ? error("a bound on steps is not supported in continuous time") : {}; } / "time"? { return {}; }) _ side:Side { return { ...counted, ...side }; }
Interval = "[" _ from:Bound _ "," _ to:Bound _ "]" { return { ...sideOf(">=", from), ...sideOf("<=", to) }; }
// Only the variable of a quantile may stand here as a name, which parse.ts sees to.
Side = op:("<=" / ">=" / "<" / ">" / "=") _ bound:(!("inf" End) @Name / Bound) { return sideOf(op, bound); }
// What follows tells `G>3 a` from a condition on a variable named G.
OperandFollows = !InfixWord !(("W" / "R" / "given") End _ OperandStart) &OperandStart
OperandStart = [~("[] / "!" !"=" / Name

Primary
  = left:Sum _ op:Relation _ right:(Sum / name:String { return { kind: "name", name }; }) {
      return { kind: "condition", test: { kind: "binary", op, left, right } };
    }
  / test:Result { return { kind: "condition", test }; }
  / "(" _ @Formula _ ")"
  / "[" _ procedure:Name? _ "|" _ test:Test _ "]" { return { kind: "scoped", procedure: procedure ?? undefined, test }; }
  / "stack" _ "(" _ pattern:String _ ")" { return { kind: "stack", pattern }; }
  / name:String { return quoted(name); }
  / ("true" / "T") End { return { kind: "constant", value: true }; }
  / "false" End { return { kind: "constant", value: false }; }
  / "terminated" End { return { kind: "terminated" }; }
  / !InfixWord test:Reference { return { kind: "condition", test }; }
InfixWord = ("And" / "Or" / "Xor" / "Implies" / "Iff" / "Until" / "Ud" / "Uu" / "U") End

Relation "a comparison" = "==" { return "="; } / !("<-->" / "<=>" / "=>") @("<=" / ">=" / "!=" / "<" / ">" / "=")
Sum = head:Product tail:(_ !"-->" @[+-] _ @Product)* { return binary(head, tail); }
Product = head:Factor tail:(_ @[*/%] _ @Factor)* { return binary(head, tail); }
Factor = "-" _ operand:Factor { return { kind: "unary", op: "-", operand }; } / "(" _ @Sum _ ")" / Literal / Result / Call / Reference
// Only a PRISM or JANI model has functions. They are read here so that `check -q` finds their labels without the model.
Call = name:$("min" / "max" / "floor" / "ceil" / "round" / "pow" / "mod" / "log") "(" _ args:Sum|1.., _ "," _| _ ")" { return { kind: "call", name, args }; }
Reference = name:Name index:("[" _ @Test _ "]")? { return index ? { kind: "index", name, index } : { kind: "name", name }; }
Literal
  = digits:Digits type:$([us] Digits) { return { kind: "number", digits, type }; }
  / digits:Decimal { return { kind: "number", digits }; }
  / value:("true" / "false") End { return { kind: "boolean", value: value === "true" }; }

// Inside [f|e] the syntax is MiniProb's, where / and % bind more tightly than *.
Test = head:TestAnd tail:(_ @("|" "|"? { return "|"; }) _ @TestAnd)* { return binary(head, tail); }
TestAnd = head:TestRelation tail:(_ @("&" "&"? { return "&"; }) _ @TestRelation)* { return binary(head, tail); }
TestRelation = head:TestSum tail:(_ @Relation _ @TestSum)* { return binary(head, tail); }
TestSum = head:TestProduct tail:(_ @[+-] _ @TestProduct)* { return binary(head, tail); }
TestProduct = head:TestQuotient tail:(_ @"*" _ @TestQuotient)* { return binary(head, tail); }
TestQuotient = head:TestFactor tail:(_ @[/%] _ @TestFactor)* { return binary(head, tail); }
TestFactor = op:[!-] _ operand:TestFactor { return { kind: "unary", op, operand }; } / "(" _ @Test _ ")" / Literal / Reference

Name "a name" = $(([a-zA-Z_] / Letter) NamePart*)
NamePart = [a-zA-Z0-9_.'] / "::" / Letter / c:NonAscii &{ return /^\p{M}$/u.test(c); }
Letter = c:NonAscii &{ return /^\p{L}$/u.test(c); }
NonAscii = $([\ud800-\udbff]? [\u0080-\uffff])
End = !NamePart
String "a quoted name" = '"' chars:("\\" @Escaped / [^"\\])* '"' { return chars.join(""); }
Escaped = code:$("u" [0-9a-fA-F]|4| / [bfnrt]) { return JSON.parse(`"\\${code}"`); } / .
Decimal "a number" = $((Digits ("." [0-9]*)? / "." Digits) ([eE] [+-]? Digits)?)
Digits = $[0-9]+
_ "space" = ([ \t\n\r\u00a0\u2000-\u200a\u202f] / "//" [^\n]* / "/*" (!"*/" .)* "*/")*

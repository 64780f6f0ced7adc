// pGCL with procedures. The trees are those of syntax.ts.

{{
const binary = (head, tail) => tail.reduce((left, [{ op, at }, right]) => ({ kind: "binary", op, left, right, at }), head);
const TYPES = {
  nat: { type: { kind: "int" }, least: { kind: "number", digits: "0" } },
  int: { type: { kind: "int" } },
  real: { type: { kind: "number" } },
  bool: { type: { kind: "bool" } },
};
}}

{
const node = (kind, fields) => ({ kind, ...fields, at: offset() });
const operator = (op) => ({ op, at: offset() });
}

Program = _ listed:(@(Procedure / Statement) _)+ {
  const items = listed.flat();
  const [procedures, main] = [items.filter((item) => !item.kind), items.filter((item) => item.kind)];
  return { language: "pgcl", globals: [], procedures, main };
}
Procedure = name:Name _ "(" _ ")" _ block:Block (_ ";")? {
  return { name, parameters: [], locals: [], body: block.body, at: offset() };
}

Block = "{" _ body:(@Statement _)* "}" { return node("block", { body: body.flat() }); }
Statement = @Compound (_ ";")? / @Simple (_ (";" / &"}" / !.) / &LineEnd)
LineEnd "space" = [ \t]* ("\n" / "//" / "#")

Compound = Choice / If / WHILE _ test:Expression _ body:Block { return node("while", { test, body }); }
Choice = left:Block rest:(_ @Brackets _ @Choice)? {
  if (!rest) return left;
  const [{ weight, at }, right] = rest;
  if (!weight) return { kind: "choice", left, right, at };
  return node("prob", { alternatives: [{ weight, body: left }, { body: right }] });
}
Brackets = "[" _ weight:(@Expression _)? "]" { return { weight, at: offset() }; }
If = IF _ test:Expression _ yes:Block no:(_ ELSE _ @(If / Block))? { return node("if", { test, yes, no: no ?? undefined }); }

Simple
  = kind:Primitive { return node(kind); }
  / VAR _ name:Name value:(_ Becomes _ @Expression)? { return node("declare", { name, value: value ?? undefined }); }
  / type:TypeName _ declared:Declared|1.., _ "," _| { return declared.map((each) => ({ ...TYPES[type], ...each })); }
  / CONST _ name:Name _ Becomes _ value:Expression { return node("declare", { name, value, isConstant: true }); }
  / LABEL _ name:String { return node("label", { name }); }
  / COST _ name:String amount:(_ @Expression)? { return node("cost", { name, amount: amount ?? undefined }); }
  / name:Name _ "(" _ ")" { return node("evaluate", { value: node("call", { name, args: [] }) }); }
  / target:Variable _ Becomes _ value:Expression { return node("assign", { target, value }); }
  / OBSERVE _ test:Expression { return node("observe", { test }); }
Declared = name:Name bounds:(_ @Bounds)? value:(_ Becomes _ @Expression)? { return node("declare", { name, ...bounds, value: value ?? undefined }); }
Bounds "space" = "[" _ least:Expression _ "," _ most:Expression _ "]" { return { least, most }; }
Becomes '":="' = ":=" / "="

Expression = head:And tail:(_ @OrOp _ @And)* { return binary(head, tail); }
And = head:Equality tail:(_ @AndOp _ @Equality)* { return binary(head, tail); }
Equality = head:Order tail:(_ @EqualityOp _ @Order)* { return binary(head, tail); }
Order = head:Sum tail:(_ @OrderOp _ @Sum)* { return binary(head, tail); }
Sum = head:Product tail:(_ @SumOp _ @Product)* { return binary(head, tail); }
Product = head:Factor tail:(_ @ProductOp _ @Factor)* { return binary(head, tail); }
OrOp "an operator" = "|" "|"? { return operator("|"); }
AndOp "an operator" = "&" "&"? { return operator("&"); }
EqualityOp "an operator" = "=" "="? { return operator("="); } / "!=" { return operator("!="); }
OrderOp "an operator" = op:("<=" / ">=" / "<" / ">") { return operator(op); }
SumOp "an operator" = op:[+-] { return operator(op); }
ProductOp "an operator" = op:[*/%] { return operator(op); }

Factor = op:Sign _ operand:Factor { return node("unary", { op, operand }); } / Open _ @Expression _ ")" / Literal / Draw / Variable
Draw
  = UNIF _ "(" _ low:Expression _ "," _ high:Expression _ ")" { return node("uniform", { low, high, inclusive: true }); }
  / BERNOULLI _ "(" _ weight:Expression _ ")" {
      return node("pick", { alternatives: [{ weight, body: node("number", { digits: "1" }) }, { body: node("number", { digits: "0" }) }] });
    }
Sign "an expression" = [!-]
Open "an expression" = "("
Literal "an expression"
  = digits:$(([0-9]+ ("." [0-9]+)? / "." [0-9]+) ([eE] [+-]? [0-9]+)?) { return node("number", { digits }); }
  / value:("true" / "false") End { return node("boolean", { value: value === "true" }); }
Variable = name:Name { return node("name", { name }); }

Primitive "a statement" = @("skip" / "abort") End
IF "a statement" = "if" End
ELSE '"else"' = "else" End
WHILE "a statement" = "while" End
VAR "a statement" = "var" End
TypeName "a statement" = @("nat" / "int" / "real" / "bool") End
CONST "a statement" = "const" End
OBSERVE "a statement" = "observe" End
UNIF "an expression" = ("uniform" / "unif") End
BERNOULLI "an expression" = "bernoulli" End
LABEL "a statement" = "label" &(_ '"')
COST "a statement" = "cost" &(_ '"')
Keyword = ("if" / "else" / "while" / "var" / "skip" / "abort" / "true" / "false") End

Name "a name" = !Keyword @$(([a-zA-Z_] / Letter) NamePart*)
NamePart = [a-zA-Z0-9_] / Letter
Letter = [\u00c0-\u1fff\u3040-\ud7ff]
End = !NamePart
String "a quoted name" = '"' @$[^"\n]+ '"'
_ "space" = ([ \t\n\r\f\u00a0] / ("//" / "#") [^\n]* / "/*" (!"*/" .)* ("*/" / Unclosed))*
Unclosed = "" { error("a comment is not closed with */"); }

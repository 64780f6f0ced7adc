// Pray's language. The trees are those of syntax.ts.

{{
const binary = (head, tail) => tail.reduce((left, [{ op, at }, right]) => ({ kind: "binary", op, left, right, at }), head);
const number = (digits, at) => ({ kind: "number", digits, at });
}}

{
const node = (kind, fields) => ({ kind, ...fields, at: offset() });
const operator = (op) => ({ op, at: offset() });
const updated = (target, [{ op, at }, value]) =>
  node("assign", target.kind === "index" ? { target, op, value } : { target, value: binary(target, [[{ op, at }, value]]) });
// `observe(e);` reads as a call, and stays one if the program has a procedure of that name.
const observeCalls = [];
}

Program = _ procedures:(@Procedure _)* main:Main _ OtherComment? {
  if (!procedures.some(({ name }) => name === "observe"))
    for (const statement of observeCalls) Object.assign(statement, { kind: "observe", test: statement.value.args[0], value: undefined });
  return { language: "pray", globals: [], procedures, main };
}
Main
  = block:Block { return block.body; }
  / OtherComment
  / Declarator _ [=;] { error("Pray has no global variables: declare this one in the last block, and pass it on"); }
  / !. { error("the program needs a last block { ... } as its entry"); }

Procedure = returns:ReturnType _ name:Name _ "(" _ parameters:Parameter|.., _ "," _| _ ")" _ block:Block {
  return { name, returns, parameters, locals: [], body: block.body, at: offset() };
}
ReturnType = "void" End { return undefined; } / Type Size _ Name _ "(" { error("a procedure cannot return an array"); } / Type
Parameter = declared:Declarator {
  if (declared.size === null) error("an array parameter needs its size, as in int[3] a");
  return declared;
}
// The size is undefined for a scalar, and null where the brackets are empty.
Declarator = type:Type early:Size? _ name:Name late:Size? {
  if ((early && late) || [early, late].some((given) => given?.more)) error("an array has one dimension");
  return { name, type, size: (early ?? late)?.size, at: offset() };
}
Size "space" = _ "[" _ size:(@Expression _)? "]" more:(_ "[" [^\]]* "]")* { return { size, more: more.length > 0 }; }
Type "a type" = kind:("int" / "bool") End { return { kind }; }

Block = "{" _ body:(@Statement _)* "}" { return node("block", { body }); }

Statement
  = Block
  / IF _ test:Expression _ yes:Statement no:(_ ELSE _ @Statement)? { return node("if", { test, yes, no: no ?? undefined }); }
  / WHILE _ test:Expression _ body:Statement { return node("while", { test, body }); }
  / FOR _ "(" _ first:(@Simple _)? ";" _ test:(@Expression _)? ";" _ next:Simple|.., _ "," _| _ ")" _ body:Statement {
      const loop = node("while", { test: test ?? node("boolean", { value: true }), body: node("block", { body: [node("block", { body: [body] }), ...next] }) });
      return node("block", { body: first ? [first, loop] : [loop] });
    }
  / PROB _ "{" _ alternatives:(@Branch _)+ "}" { return node("prob", { alternatives }); }
  / Foreign
  / @Simple _ ";"
Foreign "a statement"
  = word:$("do" &(_ "{") / ("break" / "continue") &(_ ";")) { error(`Pray has no "${word}": its loops are while and for`); }
  / ("double" / "float") End _ Name { error("Pray's types are int and bool; write a probability where it is used, or give it with --const"); }
  / OtherComment
OtherComment "space" = ("//" / "/*") { error("a comment starts with # in Pray, since // is exact division"); }
Branch = weight:Expression _ ":" _ body:Statement { return { weight, body }; }

Simple
  = RETURN value:(_ @Expression)? { return node("return", { value: value ?? undefined }); }
  / LABEL _ name:String { return node("label", { name }); }
  / COST _ name:String amount:(_ @Expression)? { return node("cost", { name, amount: amount ?? undefined }); }
  / declared:Declarator initial:(_ "=" _ @Initial)? {
      const isArray = declared.size !== undefined;
      if (initial && isArray === (initial.value !== undefined)) error(isArray ? "an array starts as {a, b} or as new int[n]" : `${declared.name} is not an array`);
      if (initial?.size && declared.size) error("give the size of the array once");
      if (initial?.type && initial.type.kind !== declared.type.kind) error("the new array has another type");
      const size = declared.size === null ? (initial?.size ?? (initial && number(`${initial.elements.length}`, offset()))) : declared.size;
      if (size === null) error("an array needs its size, as in int[3] a");
      return node("declare", { ...declared, size, value: initial?.value, elements: initial?.elements });
    }
  / value:Call &(_ [;,)]) {
      const statement = node("evaluate", { value });
      if (value.name === "observe" && value.args.length === 1) observeCalls.push(statement);
      return statement;
    }
  / target:Variable _ "=" _ value:Expression { return node("assign", { target, value }); }
  / target:Variable _ update:Update { return updated(target, update); }
  / op:Step _ target:Variable { return updated(target, [operator(op[0]), number("1", offset())]); }
  / OBSERVE _ test:Expression { return node("observe", { test }); }
  / Call
Initial
  = Brace _ elements:Expression|1.., _ "," _| _ "}" { return { elements }; }
  / NEW _ type:Type _ "[" _ size:Expression _ "]" { return { type, size }; }
  / value:Expression { return { value }; }
Brace "an expression" = "{"
Step "a statement" = "++" / "--"
Update "an assignment"
  = op:("++" / "--") { return [operator(op[0]), number("1", offset())]; }
  / op:[-+*/%] "=" _ right:Expression { return [operator(op), right]; }

Expression = head:And tail:(_ @OrOp _ @And)* { return binary(head, tail); }
And = head:Equality tail:(_ @AndOp _ @Equality)* { return binary(head, tail); }
Equality = head:Order tail:(_ @EqualityOp _ @Order)* { return binary(head, tail); }
Order = head:Sum tail:(_ @OrderOp _ @Sum)* { return binary(head, tail); }
Sum = head:Product tail:(_ @SumOp _ @Product)* { return binary(head, tail); }
Product = head:Factor tail:(_ @ProductOp _ @Factor)* { return binary(head, tail); }
OrOp "an operator" = "||" { return operator("|"); }
AndOp "an operator" = "&&" { return operator("&"); }
EqualityOp "an operator" = "==" { return operator("="); } / "!=" { return operator("!="); }
OrderOp "an operator" = op:("<=" / ">=" / "<" / ">") { return operator(op); }
SumOp "an operator" = op:[+-] { return operator(op); }
ProductOp "an operator" = op:("//" / [*/%]) { return operator(op); }

Factor
  = op:Sign _ operand:Factor { return node("unary", { op, operand }); }
  / Open _ first:Expression _ rest:Pick? ")" {
      return rest ? node("pick", { alternatives: [{ weight: first, body: rest.body }, ...rest.others] }) : first;
    }
  / Literal
  / Call
  / name:Name Length { return node("length", { name }); }
  / Variable
Length "an operator" = ".length" End
Pick = ":" _ body:Expression _ others:("|" _ @Option _)* { return { body, others }; }
Option = weight:Expression _ ":" _ body:Expression { return { weight, body }; }
Sign "an expression" = [!-]
Open "an expression" = "("
Literal "an expression"
  = digits:$([0-9]+ ("." [0-9]+)? ([eE] [+-]? [0-9]+)?) { return number(digits, offset()); }
  / value:("true" / "false") End { return node("boolean", { value: value === "true" }); }
Call
  = FLIP _ "(" _ weight:Expression _ ")" { return node("flip", { weight }); }
  / UNIFORM _ "(" _ high:Expression _ ")" { return node("uniform", { low: number("0", offset()), high, inclusive: false }); }
  / !(FLIP / UNIFORM) name:Name _ "(" _ args:Expression|.., _ "," _| _ ")" { return node("call", { name, args }); }
Variable = name:Name index:(_ Bracket _ @Expression _ "]")? { return index ? node("index", { name, index }) : node("name", { name }); }
Bracket "space" = "["

IF "a statement" = "if" End
ELSE '"else"' = "else" End
WHILE "a statement" = "while" End
FOR "a statement" = "for" End
OBSERVE "a statement" = "observe" End
NEW "an expression" = "new" End
PROB "a statement" = "prob" End &(_ "{")
RETURN "a statement" = "return" End
LABEL "a statement" = "label" &(_ '"')
COST "a statement" = "cost" &(_ '"')
FLIP "a name" = "flip" End
UNIFORM "a name" = "uniform" End
Keyword = ("if" / "else" / "while" / "return" / "void" / "int" / "bool" / "true" / "false") End

Name "a name" = !Keyword @$(([a-zA-Z_] / Letter) NamePart*)
NamePart = [a-zA-Z0-9_] / Letter
Letter = [\u00c0-\u1fff\u3040-\ud7ff]
End = !NamePart
String "a quoted name" = '"' @$[^"\n]+ '"'
_ "space" = ([ \t\n\r\f\u00a0] / "#" [^\n]*)*

/** The WSL tree: plain, immutable data. */

type Node<Kind extends string, Fields = unknown> = Readonly<{ kind: Kind } & Fields>;

/**
 * The source lines that a statement came from, ascending: assembler lines in a lifted program, the file's own lines
 * in a parsed one. Expressions take their statement's origin, so they can be shared freely.
 */
export type Origin = readonly number[];

type Placed<Kind extends string, Fields = unknown> = Node<Kind, { origin: Origin } & Fields>;

/** An exact integer: a number while it is safe, and a bigint only beyond that. */
export type Integer = number | bigint;

export type Operator = "+" | "-" | "*" | "/" | "**" | "MOD" | "DIV" | "++" | "\\/" | "/\\" | "\\";

export type Builtin =
  | "ABS"
  | "INT"
  | "FRAC"
  | "SGN"
  | "LENGTH"
  | "SLENGTH"
  | "ADDRESS_OF"
  | "HEAD"
  | "TAIL"
  | "LAST"
  | "BUTLAST"
  | "REVERSE"
  | "POWERSET"
  | "MAX"
  | "MIN"
  | "SUBSTR"
  | "INDEX"
  | "ARRAY"
  | "HASH_TABLE";

/** What can be assigned to. The same nodes serve as expressions. */
export type Place =
  | Node<"variable", { name: string }>
  | Node<"element", { base: Expr; index: Expr }> // x[i]
  | Node<"segment", { base: Expr; start: Expr; length: Expr }> // x[i, n]
  | Node<"range", { base: Expr; start: Expr; end: Expr }> // x[i..j]
  | Node<"rest", { base: Expr; start: Expr }> // x[i..]
  | Node<"field", { base: Expr; name: string }> // x.f
  | Node<"lookup", { base: Expr; key: Expr }> // h.(k)
  | Node<"memory", { form: "element" | "segment" | "range"; args: readonly Expr[] }>; // @[p], @[p, n], @[p..q]

export type Expr =
  | Place
  | Node<"number", { value: Integer }> // a minus sign before digits is part of the number
  | Node<"string", { value: string }> // in a lifted program, "hex 0x1F" stands for those bytes
  | Node<"primed", { name: string }>
  | Node<"negate", { operand: Expr }>
  | Node<"operation", { operator: Operator; args: readonly Expr[] }> // two or more, applied from the left
  | Node<"builtin", { name: Builtin; args: readonly Expr[] }>
  | Node<"sequence", { items: readonly Expr[] }>
  | Node<"set", { element: Expr; test: Condition }>
  | Node<"choice", { test: Condition; ifTrue: Expr; ifFalse: Expr }>
  | Node<"apply", { name: string; args: readonly Expr[] }> // f(x)
  | Node<"external", { name: string; args: readonly Expr[] }> // !XF f(x)
  | Node<"map", { name: string; list: Expr }>
  | Node<"reduce", { name: string; list: Expr }>;

export type Relation = "=" | "<>" | "<" | "<=" | ">" | ">=" | "IN" | "NOTIN";

export type Predicate = "EVEN?" | "ODD?" | "EMPTY?" | "NUMBER?" | "STRING?" | "SEQUENCE?" | "MEMBER?" | "SUBSET?";

export type Condition =
  | Node<"truth", { value: boolean }>
  | Node<"relation", { operator: Relation; left: Expr; right: Expr }>
  | Node<"not", { test: Condition }>
  | Node<"and", { tests: readonly Condition[] }> // from the left, stopping at the first that fails
  | Node<"or", { tests: readonly Condition[] }>
  | Node<"predicate", { name: Predicate; args: readonly Expr[] }>
  | Node<"quantifier", { quantifier: "FORALL" | "EXISTS"; bound: readonly Place[]; test: Condition }>
  | Node<"ask", { name: string; args: readonly Expr[] }> // g?(x); the name is kept without the mark
  | Node<"externalTest", { name: string; args: readonly Expr[] }>; // !XC g(x)

export type Term = Expr | Condition;

export type Block = readonly Stmt[];
export type Assign = Readonly<{ target: Place; value: Expr }>;
export type Arm = Readonly<{ test: Condition; body: Block }>;
export type Action = Readonly<{ name: string; body: Block }>;

export type Stmt =
  | Placed<"skip">
  | Placed<"abort">
  | Placed<"comment", { text: string }>
  | Placed<"assert", { test: Condition }>
  | Placed<"assign", Assign>
  | Placed<"parallel", { assigns: readonly Assign[] }> // two or more
  | Placed<"if", { arms: readonly Arm[]; otherwise: Block }> // no ELSE, or ELSE SKIP, is an empty `otherwise`
  | Placed<"guardedIf", { arms: readonly Arm[] }>
  | Placed<"guardedDo", { arms: readonly Arm[] }>
  | Placed<"while", { test: Condition; body: Block }>
  | Placed<"do", { body: Block }> // repeats until an EXIT leaves it
  | Placed<"exit", { loops: number }> // leaves that many enclosing DO loops
  | Placed<"for", { counter: string; start: Expr; end: Expr; step: Expr; body: Block }>
  | Placed<"forIn", { counter: string; list: Expr; body: Block }>
  | Placed<"var", { locals: readonly Assign[]; body: Block }>
  | Placed<"actions", { start: string; actions: readonly Action[] }>
  | Placed<"call", { action: string }> // CALL Z leaves the action system
  | Placed<"where", { body: Block; definitions: readonly Definition[] }>
  | Placed<"invoke", { name: string; args: readonly Expr[]; results: readonly Place[] }> // p(x VAR y)
  | Placed<"service", { name: string; args: readonly Expr[]; results: readonly Place[] }> // !P p(x VAR y)
  | Placed<"effect", { name: string; args: readonly Expr[] }> // !XP p(x)
  | Placed<"spec", { changed: readonly Place[]; test: Condition }>
  | Placed<"join", { left: Block; right: Block }>
  | Placed<"push", { stack: Place; value: Expr }>
  | Placed<"pop", { target: Place; stack: Place }>
  | Placed<"print", { form: "PRINT" | "PRINFLUSH" | "ERROR"; args: readonly Expr[] }>
  | Placed<"maphash", { name: string; table: Expr }>;

type FunctionHead = { name: string; parameters: readonly string[]; locals: readonly Assign[]; body: Block };

export type Definition =
  | Placed<"proc", { name: string; parameters: readonly string[]; results: readonly string[]; body: Block }>
  | Placed<"funct", FunctionHead & { result: Expr }>
  | Placed<"bfunct", FunctionHead & { result: Condition }>;

export type Of<Kind extends (Term | Stmt | Definition)["kind"]> = Extract<Term | Stmt | Definition, { kind: Kind }>;

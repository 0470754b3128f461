/** Builds a flow graph for each routine that the survey found, with calls and plain tests in place of `dispatch`. */
import { branchNode, compacted, type FlowNode, flowNode } from "../../../analysis/flow/graph.ts";
import { MODULE_RESULTS, type Routine, variablesOf } from "../../../analysis/flow/routines.ts";
import type { Lifted } from "../../../analysis/lifted.ts";
import type { Context, Point } from "../../../analysis/linkage/points.ts";
import type { Survey } from "../../../analysis/linkage/survey.ts";
import { NameSupply } from "../../../analysis/names.ts";
import type { Expr, Origin, Stmt } from "../../../wsl/ast.ts";
import { assign, number, relation, service, variable } from "../../../wsl/build.ts";
import { type Signature, signaturesOf } from "./signatures.ts";
import { StatementRewriter } from "./statements.ts";

const DESTINATION = variable("destination");

const originOf = ({ body, origin }: FlowNode): Origin => body.at(-1)?.origin ?? origin;

/** The main program comes first. */
export function rebuild(survey: Survey): Routine[] {
  const { lifted } = survey.machine;
  const rewriter = new StatementRewriter(survey);
  const contexts = [...survey.sites.keys()];
  const graphs = new Map(contexts.map((context) => [context, copyCode(context, survey, rewriter)]));
  const signatures = signaturesOf(survey, (context) => {
    const names = variablesOf([...(graphs.get(context)?.values() ?? [])], lifted);
    return [...names.add(DESTINATION.name)].filter((name) => !rewriter.unshared.has(name));
  });
  const supply = new NameSupply();
  const names = new Map(
    contexts.map((context) => [context, context === survey.main ? "" : supply.fresh(context.entry.name)]),
  );
  const wiring: Wiring = { lifted, names, signatures };

  return contexts.map((context): Routine => {
    const graph = graphs.get(context) as Map<Point, FlowNode>;
    const results = context === survey.main ? [] : resultsOf(context, wiring);
    const end = flowNode(
      "finish",
      results.map((name) => assign(variable(outName(name, lifted)), variable(name))),
    );
    for (const point of context.points) connect(point, context, graph, end, wiring);
    const nodes = compacted(graph.get(context.points[0] as Point) as FlowNode);
    if (context === survey.main) return { name: "", parameters: [], results: MODULE_RESULTS, nodes, origin: [] };
    const { parameters } = signatures.get(context) as Signature;
    const origin = context.entry.next[0]?.body[0]?.origin ?? [];
    return {
      name: names.get(context) as string,
      parameters,
      results: results.map((name) => outName(name, lifted)),
      nodes,
      origin,
    };
  });
}

type Wiring = Readonly<{
  lifted: Lifted;
  names: ReadonlyMap<Context, string>;
  signatures: ReadonlyMap<Context, Signature>;
}>;

const outName = (name: string, lifted: Lifted): string => lifted.unused(`${name}_out`);
const outcomeName = (lifted: Lifted): string => lifted.unused("outcome");

function resultsOf(context: Context, { lifted, signatures }: Wiring): string[] {
  const { results } = signatures.get(context) as Signature;
  return context.outcomes.length > 1 ? [...results, outcomeName(lifted)] : [...results];
}

function copyCode(context: Context, { machine }: Survey, rewriter: StatementRewriter): Map<Point, FlowNode> {
  const copy = (point: Point): FlowNode => {
    const { name, body, test, origin } = point.node;
    const node = flowNode(name);
    if (point.kind !== "code") return node;
    const statements: Stmt[] = [];
    const after = machine.run(body, point.state, (statement, state) => {
      const rewritten = rewriter.statement(statement, context, state);
      if (rewritten) statements.push(rewritten);
    });
    return {
      ...node,
      body: statements,
      test: test && point.next.length === 2 ? rewriter.term(test, context, after) : undefined,
      origin,
    };
  };
  return new Map(context.points.map((point) => [point, copy(point)]));
}

function connect(
  point: Point,
  context: Context,
  graph: ReadonlyMap<Point, FlowNode>,
  end: FlowNode,
  wiring: Wiring,
): void {
  const { lifted } = wiring;
  const node = graph.get(point) as FlowNode;
  const next = point.next.map((successor) => graph.get(successor) as FlowNode);
  const origin = originOf(point.node);
  const outcome = variable(outcomeName(lifted));
  switch (point.kind) {
    case "code":
      node.next = next;
      break;
    case "call":
      node.body = callOf(point, wiring);
      node.next = choose(outcome, (index) => number(index), next, point.origin);
      break;
    case "dispatch":
      node.next = choose(DESTINATION, (index) => lifted.address(point.cases[index] as number), next, origin);
      break;
    case "lost":
      node.body = [service("branch_out", [DESTINATION], [], origin)];
      node.next = next;
      break;
    default:
      node.body =
        context.outcomes.length > 1
          ? [assign(outcome, number(context.outcomes.indexOf(point)), point.kind === "leave" ? origin : [])]
          : [];
      node.next = [end];
  }
  if (node.next.length === 0 && point.kind !== "code") node.body = [...node.body, { kind: "abort", origin }];
}

function callOf(point: Point, wiring: Wiring): Stmt[] {
  const callee = point.callee as Context;
  const { parameters, constants } = wiring.signatures.get(callee) as Signature;
  const name = wiring.names.get(callee) as string;
  return [
    {
      kind: "invoke",
      name,
      args: parameters.map(variable),
      results: resultsOf(callee, wiring).map(variable),
      origin: point.origin,
    },
    ...[...constants].map(([constant, value]) => assign(variable(constant), value)),
  ];
}

/** Tests for each way but the last, which is taken if no other is. */
function choose(
  selector: Expr,
  caseOf: (index: number) => Expr,
  ways: readonly FlowNode[],
  origin: Origin,
): FlowNode[] {
  if (ways.length === 0) return [];
  return [
    ways.reduceRight((otherwise, way, index) =>
      branchNode("choose", relation(selector, "=", caseOf(index)), way, otherwise, origin),
    ),
  ];
}

/** MiniProb's `query` is a frame of its own, which calls until the callee does not fail. */
import { STEP_COST } from "../../../common/names.js";
import { type Copy, slotAt, type Variable } from "../ir.js";
import type { Call } from "../syntax.js";
import { Assembler, newTarget } from "./assembler.js";
import { copiesBetween, Expressions } from "./expressions.js";

/**
 * The frame has the callee's slots, for the closing `ret` to show. After them come copies of the caller's locals, for
 * `qry` and `obs` to show and for the arguments of each attempt.
 */
export function lowerQuery(caller: Assembler, expressions: Expressions, call: Call, globalSlots: number): void {
  const { name: procedure, scope } = caller.procedure;
  caller.add(call, { op: "position", site: { kind: "qry", procedure, scope, isEarly: true } });
  caller.count(call, STEP_COST);

  const callee = expressions.signatureOf(call).procedure;
  const frame = new Assembler(caller.context, `${callee.name}?`, callee, true);
  const isLocal = ({ slot }: Variable): boolean => slot >= globalSlots;
  const lastValues = [...callee.scope.values()].filter(isLocal).flatMap((local) => copiesBetween(local, local));
  const [view, passed] = [new Map(caller.scope), [] as Copy[]];
  for (const local of [...caller.scope.values()].filter(isLocal)) {
    view.set(local.name, frame.allocate({ ...local, at: call.at }, local.type));
    passed.push(...copiesBetween(local, view.get(local.name)!));
  }

  const [attempt, retry] = [newTarget(), newTarget()];
  frame.position(call, "qry", procedure, view);
  frame.mark(attempt);
  new Expressions(frame, view, expressions.signatures).invoke(call, lastValues, retry);
  frame.add(call, { op: "jump", to: frame.onReturn });
  frame.mark(retry);
  frame.position(call, "obs", procedure, view);
  frame.add(call, { op: "jump", to: attempt });
  frame.mark(frame.onReturn);
  frame.position(call, "ret", callee.name, callee.scope);

  const args = passed.map(([from, to]) => [to, slotAt(from)] as const);
  expressions.copyingBack(call, (results) =>
    caller.add(call, { op: "call", callee: frame.finish(call), args, results, onFail: caller.onFail }),
  );
}

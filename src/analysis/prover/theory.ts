/**
 * WSL's values and lists, for Z3. These laws are all that a proof takes on trust about lists.
 *
 * `V` is any value and `L` a list, counted from 1. A string is a rational number, since strings can be laid along
 * the rationals in their own order. Each function is total: where WSL's would fail, its value is left open.
 */
import { law, type Smt } from "./script.ts";

export const VALUES = `
(declare-sort L 0)
(declare-datatypes ((V 0)) (((num (num.of Int)) (text (text.of Real)) (items (items.of L)) (other (other.of Int)))))
(declare-fun before (V V) Bool)
(declare-fun alike-in-kind (V V) Bool)
(define-fun numbers ((a V) (b V)) Bool (and ((_ is num) a) ((_ is num) b)))
(define-fun texts ((a V) (b V)) Bool (and ((_ is text) a) ((_ is text) b)))
(define-fun comparable ((a V) (b V)) Bool (or (numbers a b) (texts a b) (alike-in-kind a b)))
(define-fun less ((a V) (b V)) Bool
  (ite (numbers a b) (< (num.of a) (num.of b)) (ite (texts a b) (< (text.of a) (text.of b)) (before a b))))`;

const within = (index: Smt, list: Smt): Smt => `(<= 1 ${index} (len ${list}))`;
const SLICE_FITS = "(and (<= 1 i (+ j 1)) (<= j (len x)))";

export const LISTS: readonly string[] = [
  `(declare-fun len (L) Int) (declare-fun at (L Int) V) (declare-const none L) (declare-fun unit (V) L)
   (declare-fun cat (L L) L) (declare-fun slice (L Int Int) L) (declare-fun put (L Int V) L)
   (declare-fun total (L) Int) (declare-fun flat (L) L) (declare-fun lengths (L) L)
   (declare-fun alike (L L) Bool) (declare-fun gap (L L) Int)`,
  law("", [], "(= (len none) 0)", "(= (total none) 0)"),
  law("(x L)", ["(len x)"], "(>= (len x) 0)"),
  law("(v V)", ["(unit v)"], "(= (len (unit v)) 1)", "(= (at (unit v) 1) v)"),
  law(
    "(x L) (y L)",
    ["(cat x y)"],
    "(= (len (cat x y)) (+ (len x) (len y)))",
    "(=> (= x none) (= (cat x y) y))",
    "(=> (= y none) (= (cat x y) x))",
  ),
  law(
    "(x L) (y L) (k Int)",
    ["(at (cat x y) k)"],
    `(=> ${within("k", "(cat x y)")} (= (at (cat x y) k) (ite (<= k (len x)) (at x k) (at y (- k (len x))))))`,
  ),
  law(
    "(x L) (i Int) (j Int)",
    ["(slice x i j)"],
    `(=> ${SLICE_FITS} (= (len (slice x i j)) (+ (- j i) 1)))`,
    `(=> (and ${SLICE_FITS} (= i j)) (= (slice x i j) (unit (at x i))))`,
    `(=> (and ${SLICE_FITS} (> i j)) (= (slice x i j) none))`,
    "(=> (and (= i 1) (= j (len x))) (= (slice x i j) x))",
  ),
  law(
    "(x L) (i Int) (j Int) (k Int)",
    ["(at (slice x i j) k)"],
    `(=> (and ${SLICE_FITS} (<= 1 k (+ (- j i) 1))) (= (at (slice x i j) k) (at x (+ i (- k 1)))))`,
  ),
  // A slice and the next longer one: this carries an invariant about a prefix through a turn of a loop.
  law(
    "(x L) (i Int) (j Int) (k Int)",
    ["(slice x i j) (slice x i k)"],
    `(=> (and ${SLICE_FITS} (= k (+ j 1)) (<= k (len x))) (= (slice x i k) (cat (slice x i j) (unit (at x k)))))`,
  ),
  law("(x L) (i Int) (v V)", ["(put x i v)"], "(= (len (put x i v)) (len x))"),
  law(
    "(x L) (i Int) (v V) (k Int)",
    ["(at (put x i v) k)"],
    `(=> ${within("k", "x")} (= (at (put x i v) k) (ite (= k i) v (at x k))))`,
  ),
  law("(v V)", ["(total (unit v))"], "(= (total (unit v)) (num.of v))"),
  law("(x L) (y L)", ["(total (cat x y))"], "(= (total (cat x y)) (+ (total x) (total y)))"),
  // Lists that differ, differ in length or at some place.
  law(
    "(x L) (y L)",
    ["(alike x y)"],
    "(= (alike x y) (= x y))",
    `(or (= x y) (distinct (len x) (len y))
       (and ${within("(gap x y)", "x")} (distinct (at x (gap x y)) (at y (gap x y)))))`,
  ),
  ...mapLaws("lengths", (item) => `(num (len (items.of ${item})))`),
];

/** Declares a function of a list, which succeeds if its callee does on each item, or on each two neighbours. */
export function listFunctionOf(name: string, callee: string, onPairs: boolean): string[] {
  const [ok, fault] = [`(${name}.ok x)`, `(${name}.fault x)`];
  const call = (k: Smt, next: Smt): Smt => `(${callee}.ok (at x ${k})${onPairs ? ` (at x ${next})` : ""})`;
  const fits = (k: Smt): Smt => `(<= 1 ${k} (- (len x) ${Number(onPairs)}))`;
  return [
    `(declare-fun ${name} (L) L) (declare-fun ${name}.ok (L) Bool) (declare-fun ${name}.fault (L) Int)`,
    law("(x L)", [ok], `(or ${ok} (and ${fits(fault)} (not ${call(fault, `(+ ${fault} 1)`)})))`),
    law(
      `(x L) (k Int)${onPairs ? " (n Int)" : ""}`,
      [`${ok} ${call("k", "n")}`],
      `(=> (and ${ok} ${fits("k")} ${onPairs ? "(= n (+ k 1))" : ""}) ${call("k", "n")})`,
    ),
  ];
}

/** A function that works on each item by itself. `ofItem` gives the list that it makes of the item `v`. */
function piecewiseLaws(name: string, ofItem: Smt): string[] {
  return [
    law("", [], `(= (${name} none) none)`),
    law("(v V)", [`(${name} (unit v))`], `(= (${name} (unit v)) ${ofItem})`),
    law("(x L) (y L)", [`(${name} (cat x y))`], `(= (${name} (cat x y)) (cat (${name} x) (${name} y)))`),
  ];
}

export function mapLaws(name: string, image: (item: Smt) => Smt): string[] {
  const [mapped, item] = [`(${name} x)`, `(at (${name} x) k)`];
  return [
    ...piecewiseLaws(name, `(unit ${image("v")})`),
    law("(x L)", [mapped], `(= (len ${mapped}) (len x))`),
    law("(x L) (k Int)", [item], `(=> ${within("k", "x")} (= ${item} ${image("(at x k)")}))`),
  ];
}

export function filterLaws(name: string, test: string): string[] {
  const [kept, item] = [`(${name} x)`, `(at (${name} x) k)`];
  return [
    ...piecewiseLaws(name, `(ite (${test} v) (unit v) none)`),
    law("(x L)", [kept], `(<= (len ${kept}) (len x))`),
    law("(x L) (k Int)", [item], `(=> ${within("k", kept)} (${test} ${item}))`),
  ];
}

/** `end(k)` is how many items the first k runs hold. */
export function splitLaws(name: string, together: string): string[] {
  const runs = `(${name} x)`;
  const run = `(items.of (at ${runs} k))`;
  const end = (count: Smt): Smt => `(${name}.end x ${count})`;
  const place = `(+ ${end("(- k 1)")} j)`;
  const joined = (index: Smt): Smt => `(${together} (at x ${index}) (at x (+ ${index} 1)))`;
  const counted = `(total (lengths (slice ${runs} 1 k)))`;
  return [
    `(declare-fun ${name}.end (L Int) Int)`,
    law(
      "(x L)",
      [runs],
      `(= (flat ${runs}) x)`,
      `(= (total (lengths ${runs})) (len x))`,
      `(= ${end("0")} 0)`,
      `(= ${end(`(len ${runs})`)} (len x))`,
    ),
    law(
      "(x L) (k Int)",
      [counted],
      `(=> (<= 0 k (len ${runs})) (= ${counted} ${end("k")}))`,
      `(=> (and (<= 0 k) (< k (len ${runs}))) (and (<= 0 ${end("k")}) (< ${end("k")} (len x))))`,
    ),
    law(
      "(x L) (k Int)",
      [`(at ${runs} k)`],
      `(=> ${within("k", runs)} (and ((_ is items) (at ${runs} k)) (>= (len ${run}) 1) (>= ${end("(- k 1)")} 0)
         (= ${end("k")} (+ ${end("(- k 1)")} (len ${run}))) (<= ${end("k")} (len x))
         (=> (< k (len ${runs})) (and (< ${end("k")} (len x)) (not ${joined(end("k"))})))))`,
    ),
    law(
      "(x L) (k Int) (j Int)",
      [`(at ${run} j)`],
      `(=> (and ${within("k", runs)} ${within("j", run)}) (and (= (at ${run} j) (at x ${place}))
         (=> (< j (len ${run})) ${joined(place)}) (=> (> j 1) ${joined(`(- ${place} 1)`)})))`,
    ),
  ];
}

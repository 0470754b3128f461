/** A drawing that pans and zooms, by pointer or keyboard, and can be saved as SVG. */
import { select } from "d3-selection";
import { zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { download } from "./browser.ts";
import { Button } from "./controls.tsx";

export type Size = Readonly<{ width: number; height: number }>;
export type Point = Readonly<{ x: number; y: number }>;

type Props = Readonly<{
  /** Names the drawing, and its file. */
  name: string;
  /** The view starts afresh whenever this is a new object. */
  size: Size;
  /** Is kept in sight. */
  spot?: Point;
  caption?: ComponentChildren;
  children: ComponentChildren;
}>;

const MARGIN = 24;
/** Text smaller than this cannot be read, so a first view that would need it shows a part instead. */
const LEGIBLE_SCALE = 0.5;
const PART_SCALE = 0.75;
const PAN = 60;
const PANS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [PAN, 0],
  ArrowRight: [-PAN, 0],
  ArrowUp: [0, PAN],
  ArrowDown: [0, -PAN],
};

export function Canvas({ name, size, spot, caption, children }: Props): JSX.Element {
  const frame = useRef<SVGSVGElement>(null);
  const drawing = useRef<SVGGElement>(null);
  const behaviour = useMemo(
    () =>
      zoom<SVGSVGElement, unknown>()
        .scaleExtent([0.03, 4])
        .on("zoom", ({ transform }) => drawing.current?.setAttribute("transform", transform)),
    [],
  );
  const svg = () => select(frame.current as SVGSVGElement);
  const room = (): DOMRect => (frame.current as SVGSVGElement).getBoundingClientRect();

  /** Shows the whole drawing, or its whole width, if that takes no scale below `least`, and otherwise the part around `spot`. */
  function fitIn(least: number): void {
    const { width, height } = room();
    const whole = Math.min(1.1, (width - MARGIN) / size.width, (height - 2 * MARGIN) / size.height);
    const across = Math.min(1, (width - MARGIN) / size.width);
    const scale = [whole, across].find((fitting) => fitting >= least) ?? PART_SCALE;
    const spare = width - scale * size.width;
    const around = Math.min(MARGIN, Math.max(spare - MARGIN, width / 2 - scale * (spot?.x ?? 0)));
    behaviour.transform(svg(), zoomIdentity.translate(spare >= 0 ? spare / 2 : around, MARGIN).scale(scale));
  }

  function follow(): void {
    if (!spot) return;
    const { width, height } = room();
    const [x, y] = zoomTransform(frame.current as SVGSVGElement).apply([spot.x, spot.y]);
    if (x < MARGIN || x > width - MARGIN || y < MARGIN || y > height - MARGIN)
      behaviour.translateTo(svg(), spot.x, spot.y, [width / 2, y < MARGIN ? height / 4 : height / 2]);
  }

  useLayoutEffect(() => void svg().call(behaviour).on("dblclick.zoom", null), [behaviour]);
  useLayoutEffect(() => fitIn(LEGIBLE_SCALE), [size]);
  useLayoutEffect(follow, [size, spot]);

  function onKeyDown(event: KeyboardEvent): void {
    const pan = PANS[event.key];
    const { k } = zoomTransform(frame.current as SVGSVGElement);
    if (pan) behaviour.translateBy(svg(), pan[0] / k, pan[1] / k);
    else if ("+=-".includes(event.key) && !event.ctrlKey && !event.metaKey) scale(event.key === "-" ? -1 : 1);
    else return;
    event.preventDefault();
  }
  const scale = (direction: number): void => behaviour.scaleBy(svg(), 1.3 ** direction);
  const save = (): void =>
    download(`${name.replace(/[^\w@-]+/g, "-")}.svg`, standalone(drawing.current as SVGGElement, size));

  return (
    <figure class="canvas">
      <svg ref={frame} aria-label={name} tabindex={0} onKeyDown={onKeyDown}>
        <g ref={drawing}>{children}</g>
      </svg>
      <figcaption>
        <span class="hint">{caption}</span>
        <Button look="quiet" label="Zoom out" onClick={() => scale(-1)}>
          −
        </Button>
        <Button look="quiet" label="Zoom in" onClick={() => scale(1)}>
          +
        </Button>
        <Button look="quiet" onClick={() => fitIn(0.03)}>
          Fit
        </Button>
        <Button look="quiet" label="Save as SVG" onClick={save}>
          SVG
        </Button>
      </figcaption>
    </figure>
  );
}

const PAINT =
  "fill stroke stroke-width stroke-dasharray font-family font-size font-weight text-anchor white-space".split(" ");

/** The drawing as a file that needs no style sheet. */
function standalone(drawing: SVGGElement, { width, height }: Size): string {
  const copy = drawing.cloneNode(true) as SVGGElement;
  const copies = copy.querySelectorAll<SVGElement>("*");
  for (const [index, original] of drawing.querySelectorAll("*").entries()) {
    const style = getComputedStyle(original);
    for (const property of PAINT) copies[index]?.style.setProperty(property, style.getPropertyValue(property));
  }
  copy.setAttribute("transform", `translate(${MARGIN} ${MARGIN})`);
  const [wide, high] = [width, height].map((length) => Math.ceil(length + 2 * MARGIN));
  const ground = `<rect width="100%" height="100%" fill="${getComputedStyle(document.body).backgroundColor}"/>`;
  const box = `width="${wide}" height="${high}" viewBox="0 0 ${wide} ${high}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${box}>${ground}${new XMLSerializer().serializeToString(copy)}</svg>\n`;
}

type ShapeProps = Readonly<{
  label: string;
  class: string;
  onChoose: () => void;
  onOpen?: () => void;
  children: ComponentChildren;
}>;

/** A part of a drawing that can be chosen: by a click, or by Tab and Enter. */
export function Choosable({ label, onChoose, onOpen, ...rest }: ShapeProps): JSX.Element {
  function onKeyDown({ key }: KeyboardEvent): void {
    if (key === "Enter" || key === " ") onChoose();
    if (key === "Enter") onOpen?.();
  }
  return (
    // biome-ignore lint/a11y/useSemanticElements: SVG has no button
    <g
      role="button"
      tabindex={0}
      aria-label={label}
      onClick={onChoose}
      onDblClick={onOpen}
      onKeyDown={onKeyDown}
      {...rest}
    />
  );
}

/** A diagram on a canvas. Of a large one, it shows the part around the node that is chosen. */
import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { type Diagram, type DiagramNode, excerpt, isLarge } from "../model/diagram.ts";
import { Canvas, Choosable } from "./canvas.tsx";
import { figure } from "./controls.tsx";
import { CHARACTER, PADDING, type PlacedNode, place } from "./graph-layout.ts";

type Props = Readonly<{
  name: string;
  diagram: Diagram;
  direction?: "TB" | "LR";
  caption?: string;
  isMarked: (node: DiagramNode) => boolean;
  onChoose: (node: DiagramNode) => void;
}>;

export function Graph({ name, diagram, direction = "TB", caption, isMarked, onChoose }: Props): JSX.Element {
  const [opened, setOpened] = useState({ id: "", turn: 0 });
  const centre = useRef(diagram.nodes[0]?.id);
  const shown = useRef<readonly DiagramNode[]>([]);
  if (!shown.current.some(isMarked)) centre.current = diagram.nodes.find(isMarked)?.id ?? centre.current;

  const part = useMemo(
    () => excerpt(diagram, centre.current, opened.id === centre.current ? opened.turn : 0),
    [diagram, isLarge(diagram) && `${centre.current} ${opened.id} ${opened.turn}`],
  );
  const placed = useMemo(() => place(part, direction), [part, direction]);
  shown.current = part.nodes;
  const spot = placed.nodes.find(isMarked) ?? placed.nodes.find(({ id }) => id === centre.current) ?? placed.nodes[0];

  function recentre({ id }: DiagramNode): void {
    setOpened({ id, turn: id === centre.current ? 1 + (id === opened.id ? opened.turn : 0) : 0 });
    centre.current = id;
  }
  const partial = `${part.nodes.length} of ${figure(diagram.nodes.length)} nodes; double-click to go on`;
  return (
    <Canvas name={name} size={placed} spot={spot} caption={isLarge(diagram) ? partial : caption}>
      {placed.edges.map(({ path, arrow, label, at }, index) => (
        <g key={index} class="edge">
          <path d={path} class="line" />
          <path d="M0 0L-7 -3.2L-7 3.2Z" class="arrow" transform={arrow} />
          {label && <rect x={at.x - 3.5 * label.length - 2} y={at.y - 7} width={7 * label.length + 4} height={14} />}
          {label && (
            <text x={at.x} y={at.y + 4}>
              {label}
            </text>
          )}
        </g>
      ))}
      {placed.nodes.map((node) => (
        <Choosable
          key={node.id}
          label={node.text.join(" ")}
          class={`node ${node.shape} ${isMarked(node) ? "marked" : ""}`}
          onChoose={() => onChoose(node)}
          onOpen={() => recentre(node)}
        >
          <Box node={node} beyond={part.beyond.get(node.id) ?? 0} />
        </Choosable>
      ))}
    </Canvas>
  );
}

function Box({ node, beyond }: Readonly<{ node: PlacedNode; beyond: number }>): JSX.Element {
  const { x, y, width, height, shape, text } = node;
  const [left, top] = [x - width / 2, y - height / 2];
  const point = `l${PADDING} ${-height / 2}h${width - 2 * PADDING}l${PADDING} ${height / 2}`;
  const back = `l${-PADDING} ${height / 2}h${2 * PADDING - width}z`;
  return (
    <>
      {shape === "test" ? (
        <path class="shape" d={`M${left} ${y}${point}${back}`} />
      ) : (
        <rect class="shape" x={left} y={top} width={width} height={height} rx={shape === "terminal" ? height / 2 : 4} />
      )}
      {text.map((line, index) => (
        <text key={index} x={shape === "block" ? left + PADDING : x} y={top + (index + 1) * CHARACTER.height + 1}>
          {line}
        </text>
      ))}
      {beyond > 0 && (
        <text class="beyond" x={left + width + 3} y={top + 4}>
          +{beyond}
        </text>
      )}
    </>
  );
}

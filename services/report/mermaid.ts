import type { AnyStateMachine, AnyStateNode } from 'xstate';
import { stateNodesOf } from '../../controllers/core/check-chart.ts';
import { transitionsOf } from '../../controllers/core/outline.ts';

/** A chart as a Mermaid state diagram. */
export function mermaidOf(machine: AnyStateMachine, title: string): string {
  // Numbered, because a state may be named anything, and `end` or `state` would be syntax.
  const ids = new Map(stateNodesOf(machine.root).map((node, index) => [node, `s${index}`]));
  const arrows = transitionsOf(machine).map(
    ({ source, target = source, trigger }) =>
      `${ids.get(source)} --> ${ids.get(target)}: ${escaped(trigger)}`,
  );

  const declare = (node: AnyStateNode): string[] => {
    const children = Object.values(node.states);
    const name = `state "${escaped(node.parent ? node.key : title)}" as ${ids.get(node)}`;
    if (children.length === 0) {
      return [name, ...(node.type === 'final' ? [`${ids.get(node)} --> [*]`] : [])];
    }
    const inside =
      node.type === 'parallel'
        ? children.flatMap((child, index) => [...(index > 0 ? ['--'] : []), ...declare(child)])
        : [...children.flatMap(declare), `[*] --> ${ids.get(node.initial.target[0]!)}`];
    return [`${name} {`, ...inside.map((line) => `  ${line}`), '}'];
  };

  // The root is drawn only where a transition begins at it.
  const isRootNeeded =
    machine.root.type !== 'compound' || transitionsOf(machine).some(({ source }) => !source.parent);
  const states = isRootNeeded
    ? declare(machine.root)
    : declare(machine.root)
        .slice(1, -1)
        .map((line) => line.slice(2));
  return ['stateDiagram-v2', ...[...states, ...arrows].map((line) => `  ${line}`)].join('\n');
}

function escaped(text: string): string {
  return text.replace(/[^\p{L}\p{N} _.,[\]-]/gu, (character) => `#${character.codePointAt(0)};`);
}

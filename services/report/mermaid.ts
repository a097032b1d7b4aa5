import { group } from 'd3-array';
import type { AnyStateMachine, AnyStateNode } from 'xstate';
import { stateNodesOf } from '../../controllers/core/check-chart.ts';
import { hasChildren, transitionsOf } from '../../controllers/core/outline.ts';

/** A chart as a Mermaid state diagram. */
export function mermaidOf(machine: AnyStateMachine): string {
  // States get numbered ids, because a name such as `end` or `state` would be Mermaid syntax.
  const ids = new Map(stateNodesOf(machine.root).map((node, index) => [node, `s${index}`]));

  // Mermaid cannot draw an arrow from a state to one inside it, so that begins at "any state".
  const withAnyState = new Set<AnyStateNode>();
  const arrows = transitionsOf(machine).map(({ source, target = source, trigger }) => {
    const isInward =
      !source.parent || (hasChildren(source) && stateNodesOf(source).includes(target));
    if (isInward) withAnyState.add(source);
    const idOf = (node: AnyStateNode): string =>
      ids.get(node) + (isInward && node === source ? 'any' : '');
    return { ends: `${idOf(source)} --> ${idOf(target)}`, label: escaped(trigger) };
  });
  // Mermaid draws arrows between the same two states on top of each other, so they are merged.
  const merged = [...group(arrows, ({ ends }) => ends)].map(
    ([ends, all]) => `${ends}: ${all.map(({ label }) => label).join('<br>')}`,
  );

  const inside = (node: AnyStateNode): string[] => {
    const children = Object.values(node.states);
    const any = withAnyState.has(node) ? [`state "any state" as ${ids.get(node)}any`] : [];
    if (node.type !== 'parallel') {
      const start = hasChildren(node) ? [`[*] --> ${ids.get(node.initial.target[0]!)}`] : [];
      return [...any, ...children.flatMap(declare), ...start];
    }
    const divider = node.parent ? ['--'] : [];
    return [
      ...any,
      ...children.flatMap((child, index) => [...(index > 0 ? divider : []), ...declare(child)]),
    ];
  };
  const declare = (node: AnyStateNode): string[] => {
    const name = `state "${escaped(node.key)}" as ${ids.get(node)}`;
    if (hasChildren(node)) return [`${name} {`, ...indent(inside(node)), '}'];
    return node.type === 'final' ? [name, `${ids.get(node)} --> [*]`] : [name];
  };
  return ['stateDiagram-v2', ...indent([...inside(machine.root), ...merged])].join('\n');
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function escaped(text: string): string {
  return text.replace(/[^\p{L}\p{N} _.,[\]-]/gu, (character) => `#${character.codePointAt(0)};`);
}

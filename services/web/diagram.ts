/** Lays a statechart out. */
import { group } from 'd3-array';
import type { AnyStateMachine, AnyStateNode } from 'xstate';
import { stateNodesOf } from '../../controllers/core/check-chart.ts';
import { hasChildren, stateName, transitionsOf } from '../../controllers/core/outline.ts';
import { createGraph, layOut } from '../report/graph-layout.ts';
import type { Box, Diagram } from './api.ts';

/** The sizes of a state's box and of an arrow's label, in pixels, to suit the page's fonts. */
const STATE = { character: 7.2, padding: 20, height: 26 };
const LABEL = { character: 5.8, line: 11, most: 13 };

export function diagramOf(machine: AnyStateMachine): Diagram {
  const graph = createGraph({ nodesep: 6, edgesep: 4, ranksep: 26, marginx: 6, marginy: 14 });
  const nodes = stateNodesOf(machine.root);
  const idOf = (node: AnyStateNode): string => `s${nodes.indexOf(node)}`;
  const states = new Map<string, Omit<Diagram['states'][number], keyof Box>>();
  const add = (
    id: string,
    parent: AnyStateNode,
    state: Omit<Diagram['states'][number], keyof Box>,
  ): string => {
    const size = {
      width: state.label.length * STATE.character + STATE.padding,
      height: STATE.height,
    };
    graph.setNode(id, state.isCompound ? {} : size);
    if (parent.parent) graph.setParent(id, idOf(parent));
    states.set(id, state);
    return id;
  };

  const transitions = transitionsOf(machine);
  for (const node of nodes.slice(1)) {
    const staying = transitions.filter(
      ({ source, target = source }) => source === node && target === node,
    );
    const hint = [node.description, ...staying.map(({ trigger }) => `Stays on ${trigger}`)]
      .filter(Boolean)
      .join('\n');
    const isInitial = node.parent!.type === 'compound' && node.parent!.initial.target[0] === node;
    add(idOf(node), node.parent!, {
      name: stateName(node),
      label: node.key,
      hint,
      isCompound: hasChildren(node),
      isInitial,
    });
  }

  // An arrow cannot begin or end at a state that has others inside it.
  const tail = (node: AnyStateNode): string =>
    hasChildren(node)
      ? add(`any${idOf(node)}`, node, {
          name: '',
          label: 'any',
          hint: 'Any state within this one',
          isCompound: false,
          isInitial: false,
        })
      : idOf(node);
  const head = (node: AnyStateNode): string =>
    hasChildren(node)
      ? head(node.type === 'parallel' ? Object.values(node.states)[0]! : node.initial.target[0]!)
      : idOf(node);
  const moves = transitions.filter(({ source, target = source }) => target !== source);
  const labels = new Map<string, string[]>();
  for (const [ends, alike] of group(
    moves,
    ({ source, target }) => `${tail(source)} ${head(target!)}`,
  )) {
    const lines = alike.flatMap(({ trigger }, index) =>
      linesOf(index + 1 < alike.length ? `${trigger},` : trigger),
    );
    const width = Math.max(0, ...lines.map(({ length }) => length)) * LABEL.character;
    const [from = '', to = ''] = ends.split(' ');
    graph.setEdge(from, to, { width, height: lines.length * LABEL.line, labelpos: 'c' });
    labels.set(ends, lines);
  }

  layOut(graph);
  const { width, height } = graph.graph();
  return {
    width: Math.max(width, 1),
    height: Math.max(height, 1),
    states: [...states].map(([id, state]) => {
      const { x, y, width, height } = graph.node(id);
      return { ...state, x, y, width, height };
    }),
    arrows: [...labels].map(([ends, lines]) => {
      const [from = '', to = ''] = ends.split(' ');
      const { points, x = 0, y = 0 } = graph.edge(from, to);
      return { points, lines, x, y };
    }),
  };
}

/**
 * Wraps a transition's trigger into the lines of its label. It drops `always`, as a label without
 * an event says as much.
 */
function linesOf(trigger: string): string[] {
  const lines = [''];
  // Narrow labels keep the diagram narrow, so that it is scaled down less to fit its panel.
  for (const word of trigger.replace(/^always ?/, '').split(/(?<= )|(?=[A-Z])/)) {
    if (lines.at(-1)!.length + word.length > LABEL.most || word.startsWith('[')) lines.push(word);
    else lines[lines.length - 1] += word;
  }
  return lines.map((line) => line.trim()).filter(Boolean);
}

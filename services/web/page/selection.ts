import type { Figure } from '../../../plant/kernel/floor.ts';
import type { Side } from '../api.ts';

/**
 * What the user has selected: a figure on the floor by `id`, or else an actor. With an `id`,
 * `actor` is the actor in charge of that figure.
 */
export interface Selection {
  readonly side: Side;
  readonly id?: string | undefined;
  readonly actor?: string | undefined;
  /** Whenever this number changes, the floor zooms to the selection. */
  readonly reveal?: number;
}

export function isSelected({ id, actor }: Selection, figure: Figure): boolean {
  if (id !== undefined) return figure.id === id;
  return (
    actor !== undefined &&
    figure.actor === actor &&
    (figure.id === undefined ? (figure.label ?? '').startsWith(actor) : figure.id === actor)
  );
}

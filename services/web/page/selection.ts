import type { Figure } from '../../../plant/kernel/floor.ts';
import type { Side } from '../api.ts';

/** A thing on the floor, or else an actor. A thing may have the actor that is in charge of it. */
export interface Selection {
  readonly side: Side;
  readonly id?: string | undefined;
  readonly actor?: string | undefined;
  /** The floor zooms to it whenever this changes. */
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

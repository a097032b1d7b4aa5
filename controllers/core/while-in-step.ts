import type { Message } from '../../proto/message.ts';

type Maintainer<Model> = (model: Model, message: never, nowMicros: number) => void;

/**
 * Maintainers that do nothing to a model which is out of step with the plant. Their messages are not
 * missed, since the report that is on its way tells of all that came before it.
 */
export function whileInStep<
  Maintainers extends Readonly<Record<string, Maintainer<never> | undefined>>,
>(maintainers: Maintainers): Maintainers {
  const guarded = Object.entries(maintainers).map(([type, maintain]) => [
    type,
    (model: { readonly inStep: boolean }, message: Message, nowMicros: number): void => {
      if (model.inStep) maintain!(model as never, message as never, nowMicros);
    },
  ]);
  return Object.fromEntries(guarded) as Maintainers;
}

import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Info } from '../api.ts';
import { useAnswer } from './ask.ts';
import type { DesignViews } from './design-views.ts';
import { ExperimentPage } from './experiment-page.tsx';
import { Awaited } from './parts.tsx';
import { RunPage } from './run-page.tsx';

export function App({ designViews }: { designViews: DesignViews }): JSX.Element {
  const info = useAnswer<Info>('info', {});
  useEffect(() => {
    if (info.value) document.title = `Twinyard: ${info.value.name}`;
  }, [info.value]);
  return (
    <Awaited answer={info}>
      {(value) =>
        value.mode === 'run' ? (
          <RunPage info={value} designViews={designViews} />
        ) : (
          <ExperimentPage info={value} />
        )
      }
    </Awaited>
  );
}

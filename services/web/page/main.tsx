import { render, type JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Info } from '../api.ts';
import { useAnswer } from './ask.ts';
import { ExperimentPage } from './experiment-page.tsx';
import { Awaited } from './parts.tsx';
import { RunPage } from './run-page.tsx';

function App(): JSX.Element {
  const info = useAnswer<Info>('info', {});
  useEffect(() => {
    if (info.value) document.title = `Twinyard: ${info.value.name}`;
  }, [info.value]);
  return (
    <Awaited answer={info}>
      {(value) =>
        value.mode === 'run' ? <RunPage info={value} /> : <ExperimentPage info={value} />
      }
    </Awaited>
  );
}

render(<App />, document.getElementById('app')!);

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ExperimentView, Info } from '../api.ts';
import { useAnswer } from './ask.ts';
import { Awaited, KpiPicker, Masthead } from './parts.tsx';

export function ExperimentPage({ info }: { info: Info }): JSX.Element {
  const [kpis, setKpis] = useState<string[]>([]);
  const answer = useAnswer<ExperimentView>('experiment', { kpi: kpis });
  return (
    <Awaited answer={answer}>
      {(view) => (
        <div class="page">
          <Masthead name={info.name} headline={view.headline} isGood={view.isGood} />
          <div class="charts">
            <div class="toolbar">
              <KpiPicker all={view.kpis} shown={view.shown} onChange={setKpis} />
            </div>
            <div class="plots report" dangerouslySetInnerHTML={{ __html: view.html }} />
          </div>
        </div>
      )}
    </Awaited>
  );
}

/** The page on the full hub day, in the `chromium` on PATH. The browser is open before the command starts. */
import { execFileSync } from 'node:child_process';
import { max, median, range } from 'd3-array';
import { chromium } from 'playwright-core';
import { CLI, target } from './measure.ts';
import { start, stopAll } from './servers.ts';

const SEEKS = 30;
/** Steps of this share of the day go back and forth all over it. */
const GOLDEN = 0.618;

export async function benchViewer(): Promise<void> {
  const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  try {
    // To wait by the frame, Playwright evaluates text, which the page forbids.
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, bypassCSP: true });
    const startedMillis = performance.now();
    const secondsUntil = async (selector: string): Promise<number> => {
      await page.waitForFunction(`document.querySelector('${selector}')`);
      return (performance.now() - startedMillis) / 1000;
    };
    await page.goto(await start(process.execPath, [CLI, 'ui', 'hub'], / at (\S+)/));
    target('from the command to a floor that plays', await secondsUntil('canvas'), 3, 's');
    console.log(
      `The whole day is there after ${(await secondsUntil('[data-phase=done]')).toFixed(1)} s`,
    );

    const slider = page.getByLabel('Scrub');
    const endMicros = Number(await slider.getAttribute('max'));
    const millis: number[] = [];
    for (const index of range(1, SEEKS + 1)) {
      const micros = Math.round(((index * GOLDEN) % 1) * endMicros);
      const seekMillis = performance.now();
      await slider.fill(String(micros));
      await secondsUntil(`[data-at="${micros}"]`);
      millis.push(performance.now() - seekMillis);
    }
    console.log(
      `A seek, from the slider to the painted floor: median ${median(millis)!.toFixed(0)} ms`,
    );
    target(`the slowest of ${SEEKS} seeks`, max(millis)!, 300, 'ms');
  } finally {
    stopAll();
    await browser.close();
  }
}

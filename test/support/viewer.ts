import { twinyardInBackground } from './background.ts';
import { openUrl } from './browser.ts';

export async function startUi(cwd, ...args) {
  const server = twinyardInBackground(['ui', ...args], { cwd });
  const [, url] = await server.says(/ at (http\S+)\s/);
  return { ...server, url };
}

/** The page of `twinyard ui`, and what a user does to it. */
export async function view(context, cwd, ...args) {
  const server = await startUi(cwd, ...args);
  const opened = await openUrl(context, server.url);
  const { page } = opened;
  const shows = (seconds) => page.locator(`[data-at="${Math.round(seconds * 1e6)}"]`).waitFor();
  return {
    ...opened,
    server,
    shows,
    phase: (name) => page.locator(`[data-phase=${name}]`).waitFor(),
    seconds: async () => Number(await page.locator('.floor').getAttribute('data-at')) / 1e6,
    pixels: (side = 0) =>
      page
        .locator('canvas')
        .nth(side)
        .evaluate((canvas) => canvas.toDataURL()),
    tab: (name) => page.getByRole('tab', { name }).click(),
    press: (name) => page.getByRole('button', { name }).first().click(),
    choose: (label, value) => page.getByLabel(label, { exact: true }).selectOption(value),
    sees: (text) => page.getByText(text).first().waitFor(),
    async scrub(seconds) {
      await page.getByLabel('Scrub').fill(String(seconds * 1e6));
      await shows(seconds);
    },
    async find(name) {
      await page.getByLabel('Find').fill(name);
      await page.keyboard.press('Enter');
    },
    async rows(table) {
      await page.getByLabel(table).waitFor();
      return page
        .getByLabel(table)
        .evaluate(({ rows }) =>
          [...rows].map(({ cells }) => [...cells].map((cell) => cell.textContent)),
        );
    },
  };
}

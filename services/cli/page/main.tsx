/** The entry point of the viewer's page. */
import { render } from 'preact';
import { TerminalDesignView } from '../../kinds/terminal/page/design-view.tsx';
import { App } from '../../web/page/app.tsx';
import { designView } from '../../web/page/design-views.ts';

const designViews = { terminal: designView(TerminalDesignView) };

render(<App designViews={designViews} />, document.getElementById('app')!);

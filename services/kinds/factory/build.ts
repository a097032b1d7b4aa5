/** From ERP tables to a plant and its dispatcher. */
import type { FactoryConfig, WorkCalendar } from '../../../plant/factory/config.ts';
import type { FactoryPlantTypes } from '../../../plant/factory/state.ts';
import { DISPATCHER } from '../../../proto/factory-rules.ts';
import { DAY } from '../../../proto/time.ts';
import type { DispatcherSetup } from '../../../proto/twinyard/v1/factory.ts';
import type { BuildContext } from '../../scenario/build-context.ts';
import { Timeline } from '../../scenario/timeline.ts';
import type { BuiltPlant } from '../../scenario/twin-definition.ts';
import { readArticles } from './articles.ts';
import { readCalendar } from './calendar.ts';
import { describeFactory } from './describe.ts';
import { FactoryInput } from './input.ts';
import { layOut } from './layout.ts';
import { warnOfLooseEnds } from './loose-ends.ts';
import { readMasterPlan, requirementsOf, type MasterPlan } from './master-plan.ts';
import { readOrderDates, readOrders, type OrderDates } from './orders.ts';
import { outsource } from './outsourcing.ts';
import { draftsOf, plan, purchasesOf, type MasterData } from './plan.ts';
import { planResources, readResources } from './resources.ts';
import { readRoutings } from './routings.ts';
import type { PlantKeys } from './schema.ts';
import { readSequence } from './sequence.ts';

export async function buildFactory(
  keys: PlantKeys,
  context: BuildContext,
): Promise<BuiltPlant<FactoryPlantTypes>> {
  const input = await FactoryInput.read(keys, context);
  const calendar = readCalendar(input);
  const resourceRows = readResources(input, calendar);
  const routings = readRoutings(input, resourceRows);
  const resources = planResources(input, calendar, resourceRows, routings.resources);
  const articles = readArticles(input);
  const data = { input, calendar, articles, routings };
  if (context.roles.dispatcher!.solver === 'sequence' && !input.tables.has('sequence')) {
    input.problem(['source'], 'the solver "sequence" needs a table sequence.');
  }

  const masterPlan = readMasterPlan(input);
  const dates = readOrderDates(input);
  const timeline = await timelineOf(data, dates, masterPlan);
  context.startAt(timeline.start);
  const given = readOrders(input.table('orders'), dates, timeline, routings, articles);
  // The schedule may name planned orders, and nothing can be planned from data with problems.
  if (!input.isSound && !input.tables.has('master_plan')) {
    readSequence(input.table('sequence'), given);
  }
  input.assertSound();

  const clock = timeline.wallClock();
  const workCalendar: WorkCalendar = {
    clock,
    isDated: timeline.start !== undefined,
    holidays: calendar.holidays,
  };
  const planned = plan(data, requirementsOf(masterPlan, clock, calendar.isWorkday), given, clock);
  const drafts = given.concat(draftsOf(data, planned, workCalendar, given));
  const schedule = readSequence(input.table('sequence'), drafts);
  const taken = new Set(resources.map(({ id }) => id));
  const work = outsource(input, drafts, routings.byArticle, taken);
  const { orders, suppliers } = work;
  input.assertSound();

  const config: FactoryConfig = {
    ...layOut(data, work, [...resources, ...suppliers], planned.initialStock),
    calendar: workCalendar,
    warmupMicros: context.warmupMicros,
  };
  const routingOf = new Map(
    schedule.length > 0 ? orders.map(({ id, routing }) => [id, routing]) : [],
  );
  const sequence = schedule.filter(({ order, step, resource }) =>
    routingOf.get(order)!.steps[step]!.alternatives.some((each) => each.resource === resource),
  );
  const purchases = purchasesOf(data, planned, clock);
  const setup: DispatcherSetup = { layout: config.layout, sequence, purchases };

  const model = {
    ...data,
    config,
    resources,
    orders,
    givenOrders: given.length,
    areDueByDay: dates.areDueByDay,
  };
  warnOfLooseEnds(model);
  return {
    config,
    actors: [{ name: DISPATCHER, role: 'dispatcher', setup }],
    facts: describeFactory(model),
  };
}

/**
 * Returns the run's timeline. Without a `start`, or an order with a start date, the run starts with
 * the first order that is planned from the master plan.
 */
async function timelineOf(
  data: MasterData,
  { starts }: OrderDates,
  masterPlan: MasterPlan,
): Promise<Timeline> {
  const { input, calendar } = data;
  const { epoch } = input.context;
  const { from, due } = masterPlan;
  const byOrders = await Timeline.of(epoch, starts);
  const timeline = byOrders.start ? byOrders : await Timeline.of(epoch, [...from, ...due]);
  timeline.place(input.table('master_plan'), 'from_date', from);
  timeline.place(input.table('master_plan'), 'due_date', due);
  if (byOrders.start || !timeline.start || !input.isSound) return timeline;

  const clock = timeline.wallClock();
  const [first] = plan(
    data,
    requirementsOf(masterPlan, clock, calendar.isWorkday),
    [],
    clock,
  ).orders;
  if (!first) return timeline;
  return Timeline.of(epoch, [{ ...timeline.start, form: 'date', micros: first.startDay * DAY }]);
}

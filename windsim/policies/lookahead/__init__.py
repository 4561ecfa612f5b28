"""windsim's own policy: it costs each part's next job on each coming day, and plans shared visits.

Read the modules in this order. The first shows how the others fit together.

1. `policy`: `Lookahead` itself, and when it decides.

Worked out at the start of a run, and again when it has learnt other models:

2. `visit_economics`: how often a site is usually visited, and a job's share of a visit's cost.
3. `task_costs`: what a task or a failure costs on a given day, with weather and lost revenue.
4. `monitoring`: what condition monitoring and inspections tell, and what that saves.
5. `renewal_costs`: what all of a component's later lives cost, up to the end of the run.

Worked out at each decision:

6. `horizon`: the coming days on which work could be ready. `stocks`: the spares that it can have.
7. `cost_curves`: each part's cost to go, for work that is ready on each of those days.
8. `checks`: which alarms are worth checking.
9. `visit_planning`: gathers jobs into stops, and stops into visits, at the least cost.
10. `thresholds`: adds jobs, where a charter waits for more.
11. `decision`: orders the planned jobs that cannot wait for the next decision.
12. `learning`: weighs the stated models against the farm's own record.

Times are in days, and costs are in the scenario's currency, undiscounted. These terms recur:

- A *group* is the like parts of one site, such as its gearboxes.
- A *stop* is one shutdown of a turbine, and a *visit* is one mobilisation to a site. Each has a
  fixed cost, which is paid once however many jobs share it.
- A task's *notice* is its lead time, or its vessel's mobilisation if that is longer. A job is
  *ready* once its notice and its date have passed, and *starts* when weather and a crew allow.
- The *cost to go* is the expected cost of a part and of all that replace it, to the run's end.
- The *step* is the time between regular decisions.

A formula that names no source is windsim's own. The rules of thumb estimate what lies beyond each
part's next job. They can be rough, since every decision plans afresh and orders only what is due.
"""

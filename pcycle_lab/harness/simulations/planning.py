"""From a run's settings to its simulation, and to all that can change its result."""

from dataclasses import replace
from functools import partial

from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.planning.identity import Identity
from pcycle_lab.harness.planning.inputs import Inputs
from pcycle_lab.harness.planning.kind_planner import KindPlanner, Planned
from pcycle_lab.harness.simulations.execution import SimulationJob
from pcycle_lab.harness.store.provenance import highs_version
from pcycle_lab.harness.store.records import Store
from pcycle_lab.model.kinds import SIMULATION
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.setting import settings_of
from pcycle_lab.model.simulation_options import LinkModel, SimulationOptions
from pcycle_lab.resolving import simulation as resolver
from pcycle_lab.simulation.task import SimulationTask

_OF_THE_REQUESTS = ("load_erlang", "holding", "requests", "warmup", "precision", "seed")


class SimulationPlanner(KindPlanner):
    """Plans the runs of ``simulate``."""

    def plan(self, point: Point, inputs: Inputs, common: Identity) -> Planned:
        amounts = resolver.AMOUNTS & point.declared
        point = replace(point, values={k: v for k, v in point.values.items() if k not in amounts})
        plain = {key: point.values[key] for key in settings_of(SimulationOptions)}
        options = SimulationOptions(model=LinkModel(**point.under("model")), **plain)
        source, of_network = inputs.network(point)
        context = resolver.simulation_context(source, options.seed, inputs)
        traffic, of_traffic = inputs.part(point, "traffic", resolver.resolve_weights, context)
        inputs.offer_embedded(point, source, of_traffic, of_network)
        spectrum, of_spectrum = inputs.part(point, "spectrum", resolver.resolve_spectrum, context)
        policy, of_policy = inputs.part(point, "policy", resolver.resolve_policy, context)
        unused = resolver.unused_keys(options, spectrum)
        envelope, of_envelope = None, Identity()
        if "envelope" not in unused:
            envelope, of_envelope = inputs.part(
                point, "envelope", resolver.resolve_envelope, context
            )

        network = context.very_network if of_envelope.files else context.network
        band = spectrum.band(options, network)
        task = SimulationTask(network, traffic, band, policy, envelope, options)
        for note in task.notes():
            inputs.say(note)
        parts = [of_network, of_traffic, of_spectrum, of_policy, of_envelope, common]
        identity = Identity.joined([*parts, _options_identity(task, unused)])
        solver = None
        if envelope and point.parts.get("envelope") is PARTS["envelope"]["auto"]:
            solver = identity.depends["highspy"] = highs_version()
        state_file = Store(inputs.out, SIMULATION).saved_path(identity.run_id)
        return Planned(
            SimulationJob(task, source.draw and partial(source.draw, options.seed)),
            identity,
            order=(repr([i for i in identity.settings.items() if i[0] not in _OF_THE_REQUESTS]),),
            outputs=(state_file.absolute(),) if options.save_state else (),
            unused=frozenset(unused | amounts),
            require_offered=task.require_offered,
            provenance={"solver_version": solver},
        )

    def owner_of(self, key: str) -> str | None:
        return resolver.BELONGS_TO.get(key.partition(".")[0])

    def why_idle(self, key: str) -> str:
        return resolver.WHY_NO_AMOUNTS if key in resolver.AMOUNTS else ""


def _options_identity(task: SimulationTask, unused: set[str]) -> Identity:
    identity, options = Identity(), task.options
    for key, setting in settings_of(SimulationOptions).items():
        if setting.column and key not in unused:
            identity.record_own(
                key, str(options.warmup) if key == "warmup" else getattr(options, key)
            )
    identity.record_own("model.mode", options.model.mode)
    identity.record_own("model.conversion", "full" if task.band.conversion else "none")
    return identity

"""A made-up house in Home Assistant's real code, for test_real_home_assistant.py to drive.

This runs in Home Assistant's own environment, without hybrid. Each line of stdin is a JSON list of
a method of `House` and its arguments, and gets one line back. Devices are states, and their
services only take note of the calls. Nothing is bound or reached beyond 127.0.0.1.
"""

import asyncio
import importlib
import json
import logging
import sys
from contextvars import ContextVar
from pathlib import Path

LOOPBACK = "127.0.0.1"


def keep_to_loopback(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event in ("socket.bind", "socket.connect", "socket.sendto"):
        host = arguments[1][0] if isinstance(arguments[1], tuple) else LOOPBACK
    else:
        return
    if host != LOOPBACK:
        raise PermissionError(f"the test must stay on {LOOPBACK}, but tried {host}")


sys.addaudithook(keep_to_loopback)

# ruff: noqa: E402
from aiohttp import web
from homeassistant import auth, config_entries, const, core, loader
from homeassistant.helpers import area_registry, device_registry, entity_registry, floor_registry
from homeassistant.helpers.http import KEY_HASS
from homeassistant.setup import async_setup_component

ALL_MEDIA = {"supported_features": 1 | 4 | 8 | 16 | 32 | 128 | 256 | 16384}
SHUTTER = {"device_class": "shutter", "supported_features": 15}
THERMOSTAT = {"supported_features": 385, "min_temp": 7, "max_temp": 30}

FLOORS = {
    "Erdgeschoss": ["Küche", "Wohnzimmer", "Flur", "Terrasse"],
    "Obergeschoss": ["Bad"],
    "Keller": ["Werkstatt", "Garage"],
}

# Entity: name, area, state, attributes. The name of a device that is not exposed is in brackets.
DEVICES = {
    "light.ceiling": ("Deckenlampe", "Küche", "on", {"brightness": 102}),
    "light.standing": ("Stehlampe", "Wohnzimmer", "on", {"brightness": 51}),
    "light.reading": ("Leselampe", "Wohnzimmer", "on", {"brightness": 204}),
    "light.bath": ("Deckenlampe", "Bad", "off", {}),
    "light.workshop": ("Licht", "Werkstatt", "off", {}),
    "switch.coffee": ("Kaffeemaschine", "Küche", "on", {}),
    "switch.fridge": ("(Kühlschrank)", "Küche", "on", {}),
    "switch.freezer": ("Gefriertruhe", "Garage", "on", {}),
    "lock.front": ("Haustür", "Flur", "locked", {}),
    "lock.flat": ("Wohnungstür", "Flur", "unlocked", {}),
    "lock.back": ("Hintertür", "Garage", "locked", {}),
    "cover.kitchen": ("Rollladen Hof", "Küche", "open", SHUTTER),
    "cover.bath": ("Rollladen Straße", "Bad", "closed", SHUTTER),
    "cover.awning": ("Markise", "Terrasse", "open", SHUTTER | {"device_class": "awning"}),
    "cover.garage": ("Sektionaltor", "Garage", "closed", SHUTTER | {"device_class": "garage"}),
    "binary_sensor.window": ("Dachfenster", "Bad", "on", {"device_class": "window"}),
    "sensor.humidity": (
        *("Hygrometer", "Werkstatt", "61.5"),
        {"device_class": "humidity", "unit_of_measurement": "%"},
    ),
    "climate.kitchen": (
        *("Wandthermostat", "Küche", "heat"),
        THERMOSTAT | {"current_temperature": 19.5, "temperature": 21},
    ),
    "climate.bath": (
        *("Handtuchwärmer", "Bad", "heat"),
        THERMOSTAT | {"current_temperature": 23, "temperature": 24},
    ),
    "fan.bath": ("Abluft", "Bad", "on", {"supported_features": 49}),
    "media_player.radio": ("Radio", "Küche", "playing", ALL_MEDIA | {"volume_level": 0.3}),
    "media_player.tv": ("Fernseher", "Wohnzimmer", "playing", ALL_MEDIA | {"volume_level": 0.5}),
    "vacuum.robot": ("Robbi", "Flur", "docked", {"supported_features": 16 | 8192 | 16384}),
    "lawn_mower.robot": ("Schaf", None, "docked", {"supported_features": 5}),
    "person.anna": ("Anna", None, "home", {}),
    "person.ben": ("Ben", None, "not_home", {}),
    "weather.town": ("Lübeck", None, "rainy", {"temperature": 7, "temperature_unit": "°C"}),
}

SERVICES = {
    "light": "turn_on turn_off",
    "switch": "turn_on turn_off",
    "fan": "turn_on turn_off",
    "lock": "lock unlock",
    "cover": "open_cover close_cover stop_cover set_cover_position",
    "climate": "turn_on turn_off set_temperature",
    "media_player": "turn_on turn_off media_pause media_play media_next_track "
    "media_previous_track volume_set volume_mute",
    "vacuum": "start return_to_base clean_area",
    "lawn_mower": "start_mowing dock",
    "assist_satellite": "announce",
}

COMPONENTS = """homeassistant websocket_api intent conversation assist_pipeline assist_satellite
    wyoming light cover climate fan media_player vacuum lawn_mower weather todo"""


def component(name):
    return importlib.import_module(f"homeassistant.components.{name}")


def helper(name):
    return importlib.import_module(f"homeassistant.helpers.{name}")


class WebServer:
    """Stands in for the component `http`, whose set-up probes the network. The views are real."""

    supervisor_unix_socket_path = None

    def __init__(self, hass):
        self.hass, self.port = hass, 0
        self.app = web.Application()
        self.app[KEY_HASS] = self.app["hass"] = hass
        self.transports = []

    async def set_up(self):
        @web.middleware
        async def note_connection(request, handler):
            self.transports.append(request.transport)
            return await handler(request)

        self.app.middlewares.append(note_connection)
        context = getattr(helper("http"), "current_request", None) or ContextVar("request")
        component("http.request_context").setup_request_context(self.app, context)
        await component("http.auth").async_setup_auth(self.hass, self.app)

    def register_view(self, view):
        (view() if isinstance(view, type) else view).register(self.hass, self.app, self.app.router)

    async def async_register_static_paths(self, _paths):
        pass

    async def start(self):
        if not self.port:
            self.runner = web.AppRunner(self.app)
            await self.runner.setup()
        self.site = web.TCPSite(self.runner, LOOPBACK, self.port)
        await self.site.start()
        self.port = self.runner.addresses[0][1]

    async def stop(self):
        await self.site.stop()
        while self.transports:
            self.transports.pop().abort()


class House:
    async def boot(self, folder):
        hass = self.hass = core.HomeAssistant(folder)
        hass.config.language, hass.config.skip_pip = "de", True
        await hass.config.async_set_time_zone("Pacific/Auckland")
        await self._load_core()
        hass.http = WebServer(hass)
        await hass.http.set_up()
        hass.config.components.update(("http", "voice_support"))
        for name in COMPONENTS.split():
            assert await async_setup_component(hass, name, {}), name
        for registry in ("area", "floor", "device", "entity"):
            component(f"config.{registry}_registry").async_setup(hass)
        hass.set_state(core.CoreState.running)
        await self._furnish()
        await hass.http.start()
        return {
            "version": const.__version__,
            "url": f"http://{LOOPBACK}:{hass.http.port}",
            "token": await self._token(auth.const.GROUP_ID_ADMIN),
            "guest_token": await self._token(auth.const.GROUP_ID_USER),
            "components": sorted(hass.config.components),
        }

    async def _load_core(self):
        hass = self.hass
        loader.async_setup(hass)
        for name in ("entity", "frame", "translation", "device_registry"):
            getattr(helper(name), "async_setup", lambda _: None)(hass)
        hass.config_entries = config_entries.ConfigEntries(hass, {})
        stores = [f"{name}_registry" for name in "label floor area category device entity".split()]
        loads = [helper(name).async_load(hass) for name in (*stores, "issue_registry")]
        await asyncio.gather(hass.config_entries.async_initialize(), *loads)
        await helper("restore_state").async_load(hass)
        for module in (helper("condition"), helper("trigger")):
            if hasattr(module, "async_setup"):
                await module.async_setup(hass)
        hass.auth = await auth.auth_manager_from_config(hass, [], [])

    async def _token(self, group):
        user = await self.hass.auth.async_create_system_user(group, group_ids=[group])
        return self.hass.auth.async_create_access_token(
            await self.hass.auth.async_create_refresh_token(user)
        )

    async def _furnish(self):
        hass, self.calls, self.areas, self.satellites = self.hass, [], {}, {}
        for floor, areas in FLOORS.items():
            floor_id = floor_registry.async_get(hass).async_create(floor).floor_id
            for area in areas:
                aliases = {"Stube"} if area == "Wohnzimmer" else set()
                create = area_registry.async_get(hass).async_create
                self.areas[area] = create(area, floor_id=floor_id, aliases=aliases).id
        for entity_id, device in DEVICES.items():
            await self.install(entity_id, *device)
        for domain, services in SERVICES.items():
            for service in services.split():
                hass.services.async_register(domain, service, self._note_call)
        entry = (await self._add_integration("shopping_list", {})).entry_id
        (todo,) = hass.states.async_entity_ids("todo")
        entity_registry.async_get(hass).async_update_entity(todo, name="Vorrat")
        await self.expose(todo, True)
        for area in ("Küche", "Bad"):
            self._add_satellite(area, entry)
        await hass.async_block_till_done()

    async def _add_integration(self, domain, data):
        flow = self.hass.config_entries.flow
        result = await flow.async_init(domain, context={"source": "user"}, data=data)
        await self.hass.async_block_till_done()
        return result["result"]

    def _add_satellite(self, area, entry):
        devices = device_registry.async_get(self.hass)
        device = devices.async_get_or_create(config_entry_id=entry, identifiers={("house", area)})
        devices.async_update_device(device.id, area_id=self.areas[area])
        entity_id = self._register(
            f"assist_satellite.{self.areas[area]}", device_id=device.id, supported_features=1
        )
        self.hass.states.async_set(entity_id, "idle")
        component("intent").async_register_timer_handler(self.hass, device.id, self._note_timer)
        self.satellites[area] = device.id

    def _register(self, entity_id, **details):
        domain, key = entity_id.split(".")
        create = entity_registry.async_get(self.hass).async_get_or_create
        return create(domain, "house", key, suggested_object_id=key, **details).entity_id

    async def _note_call(self, call):
        data = dict(call.data)
        entities = data.pop("entity_id")
        values = [json.dumps(value, ensure_ascii=False) for value in data.values()]
        for entity_id in [entities] if isinstance(entities, str) else entities:
            self.calls.append(" ".join([str(call.service), entity_id, *values]))

    def _note_timer(self, event, timer):
        self.calls.append(f"timer {event.value} {timer.name or ''}".strip())

    async def install(self, entity_id, name, area, state, attributes):
        self._register(entity_id, original_name=name.strip("()"))
        registry = entity_registry.async_get(self.hass)
        registry.async_update_entity(entity_id, area_id=self.areas.get(area))
        attributes = {"friendly_name": name.strip("()"), **attributes}
        self.hass.states.async_set(entity_id, state, attributes)
        await self.expose(entity_id, not name.startswith("("))

    async def expose(self, entity_id, exposed):
        settings = component("homeassistant.exposed_entities")
        settings.async_expose_entity(self.hass, "conversation", entity_id, exposed)

    async def add_alias(self, entity_id, alias):
        registry = entity_registry.async_get(self.hass)
        aliases = registry.async_get(entity_id).aliases
        registry.async_update_entity(entity_id, aliases=type(aliases)([*aliases, alias]))

    async def set_api(self, reachable):
        await (self.hass.http.start() if reachable else self.hass.http.stop())

    async def connect(self, port):
        """Add a Wyoming server as a user would, and return its entities."""
        entry = await self._add_integration("wyoming", {"host": LOOPBACK, "port": port})
        registry = entity_registry.async_get(self.hass)
        entities = entity_registry.async_entries_for_config_entry(registry, entry.entry_id)
        return {entity.domain: entity.entity_id for entity in entities}

    async def type(self, text, agent, room, language="de"):
        self.calls.clear()
        device = self.satellites.get(room)
        result = await component("conversation").async_converse(
            self.hass, text, None, core.Context(), language, agent, device_id=device
        )
        outcome = await self._outcome(result.response.as_dict())
        return outcome | {"matched": [state.entity_id for state in result.response.matched_states]}

    async def speak(self, path, engine, agent, room, language="de"):
        """Run a pipeline on a file of 16 kHz PCM, from speech-to-text to the intent."""
        pipelines, stt = component("assist_pipeline"), component("stt")
        await pipelines.async_update_pipeline(
            self.hass,
            pipelines.async_get_pipeline(self.hass),
            **dict.fromkeys(("language", "stt_language", "conversation_language"), language),
            stt_engine=engine,
            conversation_engine=agent,
        )

        async def audio():
            data = bytes(16_000) + Path(path).read_bytes() + bytes(64_000)
            for start in range(0, len(data), 640):
                yield data[start : start + 640]

        events = {}
        self.calls.clear()
        await pipelines.async_pipeline_from_audio_stream(
            self.hass,
            context=core.Context(),
            event_callback=lambda event: events.update({event.type.value: event.data}),
            stt_metadata=stt.SpeechMetadata(language, "wav", "pcm", 16, 16_000, 1),
            stt_stream=audio(),
            device_id=self.satellites[room],
            end_stage=pipelines.PipelineStage.INTENT,
        )
        if "error" in events:
            return {"heard": "", "calls": [], "reply": "", "kind": events["error"]["code"]}
        outcome = await self._outcome(events["intent-end"]["intent_output"]["response"])
        return outcome | {"heard": events["stt-end"]["stt_output"]["text"]}

    async def _outcome(self, response):
        await self.hass.async_block_till_done()
        reply = response["speech"].get("plain", {}).get("speech")
        return {"calls": sorted(self.calls), "reply": reply, "kind": response["response_type"]}

    async def sentences(self, language):
        """The file with the sentence templates of Home Assistant's own agent."""
        package = importlib.import_module("home_assistant_intents")
        return str(Path(package.__file__).with_name("data") / f"{language}.json")

    async def shopping_list(self):
        (entity_id,) = self.hass.states.async_entity_ids("todo")
        items = self.hass.data["todo"].get_entity(entity_id).todo_items
        return {item.summary: item.status.value for item in items}


async def main():
    house = House()
    while line := await asyncio.to_thread(sys.stdin.readline):
        method, *arguments = json.loads(line)
        try:
            answer = {"value": await getattr(house, method)(*arguments)}
        except Exception as error:
            logging.exception("%s failed", method)
            answer = {"raised": repr(error)}
        print(json.dumps(answer), flush=True)
    await house.hass.async_stop(force=True)


if __name__ == "__main__":
    asyncio.run(main())

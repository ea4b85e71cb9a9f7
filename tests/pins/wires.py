"""The far end of each driver's wires, behind one interface.

Each has `site`, `set(pin, value)`, `output(pin)`, `lose()` and `restore()`.
"""

import asyncio
import contextlib
import json
import os
import tty

from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import Connection
from crossbuck.runtime.pins import choose, iio, sim
from crossbuck.site import topics, wiring
from crossbuck_simulator.broker import free_ports
from tests.pins import kernel
from tests.pins.bench import PI, Running, numbered, site_with, stop

READ_INPUTS, READ_REGISTERS, WRITE_COILS = 2, 4, 15
PATIENT = {"poll_s": 0.01, "timeout_s": 1}


class Wires(contextlib.AsyncExitStack):
    def __init__(self, request):
        super().__init__()
        self.fixture = request.getfixturevalue

    def running(self, station="barrier"):
        return Running.of(self.site, station)


class Gpio(Wires):
    async def __aenter__(self):
        places = self.fixture("monkeypatch"), self.fixture("tmp_path")
        _, self.board = kernel.install(*places, "raspberrypi-exp-gpio", "pinctrl-bcm2711")
        addresses = numbered("barrier", "line", "line")
        self.site = site_with({"driver": "gpio", "modules": {"pi": PI}, "addresses": addresses})
        return self

    async def set(self, pin, value):
        self.board.set(self.site.pins.addresses[pin].line, bool(value))

    def output(self, pin):
        return self.board.levels.get(self.site.pins.addresses[pin].line)

    async def lose(self):
        self.board.unplug()

    async def restore(self):
        self.board.plug()


class Iio(Wires):
    async def __aenter__(self):
        self.folder = self.fixture("tmp_path") / "1-0048" / "iio:device0"
        self.folder.mkdir(parents=True)
        self.fixture("monkeypatch").setattr(iio, "DEVICES", self.folder.parents[1])
        self.put(name="ads1015", in_voltage0_raw=0, in_voltage_scale=0.125)
        await self.restore()
        self.module = {"type": "iio", "device": "ads1015", "window_s": 0.02, "timeout_s": 2}
        self.site = self.wired(scale=0.01)
        return self

    def wired(self, **address):
        addresses = {"geo.mm-s": {"channel": "voltage0"} | address}
        return site_with({"modules": {"adc": self.module}, "addresses": addresses})

    def put(self, **files):
        for name, value in files.items():
            (self.folder / "next").write_text(f"{value}\n")
            (self.folder / "next").replace(self.folder / name)

    async def set(self, pin, value):
        self.put(in_voltage0_raw=round(value * 800))

    async def lose(self):
        (iio.DEVICES / self.folder.name).unlink()

    async def restore(self):
        (iio.DEVICES / self.folder.name).symlink_to(self.folder)


class Modules:
    """A real pymodbus server. Its tables are dicts by (unit, number) that outlast a restart."""

    def __init__(self, make_server, units=(1,)):
        self.inputs, self.registers, self.coils = {}, {}, {}
        self.writes = []
        self._make_server, self._units = make_server, units

    @classmethod
    def on_tcp(cls):
        [port] = free_ports(1)
        modules = cls(lambda devices: ModbusTcpServer(devices, address=("127.0.0.1", port)))
        modules.settings = {"type": "modbus-tcp", "host": "127.0.0.1", "port": port}
        return modules

    @classmethod
    def on_rtu(cls, stack, units=(1,)):
        (one, near), (other, far) = os.openpty(), os.openpty()
        loop = asyncio.get_running_loop()
        modules = cls(
            lambda devices: ModbusSerialServer(
                devices, port=os.ttyname(far), ignore_missing_devices=True
            ),
            units,
        )
        modules.spoil = 0

        def carry(source, sink):
            data = os.read(source, 1024)
            if modules.spoil and source == other:
                modules.spoil -= 1
                data = data[:-1] + bytes([data[-1] ^ 1])
            os.write(sink, data)

        for descriptor in (one, near, other, far):
            tty.setraw(descriptor)
            stack.callback(os.close, descriptor)
        for source, sink in ((one, other), (other, one)):
            loop.add_reader(source, carry, source, sink)
            stack.callback(loop.remove_reader, source)
        # A pseudo-terminal has no parity.
        modules.settings = {"type": "modbus-rtu", "port": os.ttyname(near), "parity": "none"}
        return modules

    async def start(self):
        self._server = self._make_server([self._device(unit) for unit in self._units])
        await self._server.serve_forever(background=True)

    async def stop(self):
        await self._server.shutdown()

    def _device(self, unit):
        async def on_request(function, start, address, count, words, values):
            if function == WRITE_COILS and values:
                self.writes.append((unit, address, list(values)))
                self.coils |= {(unit, address + n): on for n, on in enumerate(values)}
            elif function == READ_INPUTS:
                words[0] = sum(on << n for (u, n), on in self.inputs.items() if u == unit)
            elif function == READ_REGISTERS:
                words[:4] = [self.registers.get((unit, n), 0) for n in range(4)]

        bits = [[SimData(0, values=[False] * 16, datatype=DataType.BITS)] for _ in range(2)]
        words = [[SimData(0, values=[0] * 4, datatype=DataType.REGISTERS)] for _ in range(2)]
        return SimDevice(unit, (*bits, *words), action=on_request)


class ModbusTcp(Wires):
    def make(self):
        return Modules.on_tcp()

    async def __aenter__(self):
        self.modules = self.make()
        self.lose, self.restore = self.modules.stop, self.modules.start
        await self.restore()
        self.push_async_callback(self.lose)
        addresses = numbered("barrier", "input", "coil")
        addresses["geo.mm-s"] = {"register": 2, "scale": 0.01, "zero": 4000}
        modules = {"io": self.modules.settings | PATIENT}
        self.site = site_with({"driver": "modbus", "modules": modules, "addresses": addresses})
        return self

    async def set(self, pin, value):
        address = self.site.pins.addresses[pin]
        if address.input is None:
            self.modules.registers[1, address.register_] = round(4000 + 100 * value)
        else:
            self.modules.inputs[1, address.input] = value

    def output(self, pin):
        return self.modules.coils.get((1, self.site.pins.addresses[pin].coil))


class ModbusRtu(ModbusTcp):
    def make(self):
        return Modules.on_rtu(self)


class Mqtt(Wires):
    async def __aenter__(self):
        self.broker = self.fixture("broker")
        self.site = site_with({"timeout_s": 3}, broker=self.broker.url)
        pins = wiring.pins(self.site)
        self._inputs = {pin.name: 0 for pin in pins if pin.direction == "in"}
        self._heard = {}
        listened = [topics.pin(self.site, pin.name) for pin in pins if pin.direction == "out"]
        self._connection = Connection(self.broker.url, "module", listened, self._on_message)
        for work in (self._connection.run(), self._repeat()):
            self.push_async_callback(stop, asyncio.create_task(work))
        await self._connection.connected.wait()
        return self

    async def set(self, pin, value):
        self._inputs[pin] = value

    def output(self, pin):
        return self._heard.get(topics.pin(self.site, pin))

    async def lose(self):
        self.broker.kill()

    async def restore(self):
        self.broker.start()

    def _on_message(self, topic, payload, retained):
        self._heard[topic] = payload == b"1"

    async def _repeat(self):
        while True:
            for pin in ("entry.up", "entry.down", "road.reds-lit", "geo.mm-s"):
                self._connection.publish(topics.pin(self.site, pin), b"%g" % self._inputs[pin])
            await asyncio.sleep(0.03)


class Sim(Wires):
    async def __aenter__(self):
        self.site = site_with({"driver": "sim"})
        [self._port] = free_ports(1)
        self._inputs, self._outputs, self._writers = {}, {}, []
        await self.restore()
        self.push_async_callback(self.lose)
        return self

    def running(self, station="barrier"):
        return Running(choose.simulated(self.site, station, ("127.0.0.1", self._port), Clock()))

    async def set(self, pin, value):
        self._inputs[pin] = value
        for writer in self._writers:
            sim.send(writer, [(Clock().now_s(), pin, value)])

    def output(self, pin):
        return self._outputs.get(pin)

    async def lose(self):
        self._server.close()
        while self._writers:
            self._writers.pop().close()

    async def restore(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", self._port)

    async def _serve(self, reader, writer):
        await reader.readline()
        self._writers.append(writer)
        sim.send(writer, [(Clock().now_s(), *level) for level in self._inputs.items()])
        while text := await reader.readline():
            self._outputs |= json.loads(text)

"""How long a payload occupies the air, and how long it takes from one host to the next.

The LoRa formula is Semtech's. Every figure for a module is calculated and unconfirmed: none was
measured on hardware.
"""

import math

UART_BITS = 10  # a start bit, eight data bits and a stop bit

# (Spreading factor, bandwidth). Ebyte publishes neither. Users report those for 300 and 2400 bit/s,
# and the others are assumed.
E32_MODULATIONS = {
    300: (12, 125_000),
    1200: (11, 250_000),
    2400: (11, 500_000),
    4800: (8, 250_000),
    9600: (8, 500_000),
    19200: (7, 500_000),
}
E32_PACKET_BYTES = 58
E32_HEADER_BYTES = 5
E32_FRAMING_BYTES = 4  # ours: two delimiters, one byte of stuffing and a CRC
E32_IDLE_BYTES = 3  # the silence on the UART after which the module sends a short packet
E32_MODULE_S = 0.01  # allowed for each packet in each module; the manual gives 5 ms to receive

XBEE_AIR_BPS = 250_000
XBEE_HEADER_BYTES = 67  # a full packet is 133 bytes, and carries 66 when encrypted
XBEE_TRIES = 4  # an 802.15.4 radio retries three times
XBEE_ACCESS_S = 0.0035  # for each try: the longest first back-off, and the wait for an ack
XBEE_MODULE_S = 0.005
XBEE_QUERY_BYTES = 32  # the driver's own queries and their replies may be ahead on the UARTs


def uart_s(count_bytes: int, baud: int) -> float:
    return count_bytes * UART_BITS / baud


def lora_s(
    payload_bytes: int,
    spreading_factor: int,
    bandwidth_hz: int,
    coding_rate: int = 5,
    preamble_symbols: int = 8,
    low_rate: bool = False,
) -> float:
    """One packet with an explicit header and a CRC. A `coding_rate` of 5 means 4/5."""
    bits = 8 * payload_bytes - 4 * spreading_factor + 28 + 16
    blocks = max(0, math.ceil(bits / (4 * (spreading_factor - 2 * low_rate))))
    symbols = preamble_symbols + 4.25 + 8 + blocks * coding_rate
    return symbols * (1 << spreading_factor) / bandwidth_hz


def e32_packet_s(stream_bytes: int, air_rate_bps: int, fec: bool = True) -> float:
    """One of the module's own packets, which holds up to 58 bytes of the stream."""
    spreading_factor, bandwidth_hz = E32_MODULATIONS[air_rate_bps]
    # This gives 288 ms for 16 bytes at 2400 bit/s, the slow end of the estimates.
    on_air_bytes = (stream_bytes + E32_HEADER_BYTES) * (2 if fec else 1)
    return lora_s(on_air_bytes, spreading_factor, bandwidth_hz, low_rate=spreading_factor >= 11)


def e32_airtime_s(payload_bytes: int, air_rate_bps: int, fec: bool = True) -> float:
    """What one payload costs of the duty cycle, framing included."""
    return sum(e32_packet_s(size, air_rate_bps, fec) for size in _e32_packets(payload_bytes))


def e32_sending_s(
    payload_bytes: int, air_rate_bps: int, baud: int = 9600, fec: bool = True
) -> float:
    """The worst time from a send until the channel is free again."""
    packets = _e32_packets(payload_bytes)
    waiting_s = uart_s(sum(packets) + E32_IDLE_BYTES, baud) + len(packets) * E32_MODULE_S
    return waiting_s + e32_airtime_s(payload_bytes, air_rate_bps, fec)


def e32_latency_s(payload_bytes: int, air_rate_bps: int, baud: int = 9600) -> float:
    """The worst time from a send until the far host has the payload, with or without FEC."""
    receiving_s = E32_MODULE_S + uart_s(payload_bytes + E32_FRAMING_BYTES, baud)
    return e32_sending_s(payload_bytes, air_rate_bps, baud) + receiving_s


def xbee_airtime_s(payload_bytes: int) -> float:
    """One try of one packet."""
    return (payload_bytes + XBEE_HEADER_BYTES) * 8 / XBEE_AIR_BPS


def xbee_latency_s(payload_bytes: int, baud: int = 9600, api: int = 2) -> float:
    """The worst time from host to host, for a hop that succeeds over a route already known."""
    # A transmit request goes in, and at worst an explicit receive frame comes out.
    serial_bytes = (18 + payload_bytes) + (22 + payload_bytes) + XBEE_QUERY_BYTES
    if api == 2:
        # Every byte that can vary may need an escape.
        serial_bytes += (11 + payload_bytes) + (13 + payload_bytes)
    air_s = XBEE_TRIES * (XBEE_ACCESS_S + xbee_airtime_s(payload_bytes))
    return uart_s(serial_bytes, baud) + air_s + 2 * XBEE_MODULE_S


def _e32_packets(payload_bytes: int) -> list[int]:
    full, rest = divmod(payload_bytes + E32_FRAMING_BYTES, E32_PACKET_BYTES)
    return [E32_PACKET_BYTES] * full + ([rest] if rest else [])

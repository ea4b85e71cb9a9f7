# A chain of four XBee nodes, each with a lamp for the driver: a source, two relays, and the gate.
version: 1
name: zigbee-chain
title: A chain of ZigBee radios along a single line

# Each node has a broker of its own, at this address on its own computer.
broker: mqtt://127.0.0.1:1883

# No train is faster, accelerates harder or brakes worse than this.
line: {speed_kmh: 60, acceleration_m_s2: 0.3, braking_m_s2: 0.5}

tracks:
  1: {trains_from: [west]}

# Metres from the middle of the road, negative to the west. At 600 m the source would be too near
# to leave a full warning after the radio's time-out.
sensors:
  source: {type: beam, at_m: -700, station: detector-source}
  berth: {type: beam, at_m: -52, station: detector-gate}
  west-island: {type: beam, at_m: -12, station: detector-gate}
  east-island: {type: beam, at_m: 12, station: detector-gate}

# Red until the gate is proved shut. Trains can run with a repeater dark, but not the home.
signals:
  source-lamp: {type: repeater, side: west, distance_m: 700, station: lamp-source}
  far-lamp: {type: repeater, side: west, distance_m: 400, station: lamp-far}
  near-lamp: {type: repeater, side: west, distance_m: 300, station: lamp-near}
  home: {side: west, distance_m: 40, station: lamp-gate}
  # Add `proved: true` to a signal whose relays are read back, so that a welded one is found.

barrier:
  entry: {drive: motor, lower_s: 8, raise_s: 8}
  # proved: true      # once the lights, bell and arms' relays are read back

timing:
  warning_s: 27       # the least that the road gets before a train
  amber_s: 0          # only proved reds count towards clearing the home, and time is short
  red_s: 5            # flashing reds, before the gate starts down
  clear_delay_s: 10

# Each node can reach the next but one, so either relay can be skipped. Give each its module's
# own address and serial port. Stations that are not listed stand with the coordinator.
radio:
  type: xbee
  api: 2
  baud: 9600
  range_m: 400
  lease_s: 8
  nodes:
    radio-source:
      {at_m: -700, address: 0013A200000000A1, stations: [detector-source, lamp-source]}
    radio-far: {at_m: -400, address: 0013A200000000A2, stations: [lamp-far]}
    radio-near: {at_m: -300, address: 0013A200000000A3, stations: [lamp-near]}
    radio-gate: {at_m: 0, address: 0013A200000000A4, stations: [coordinator]}

# The published panels and batteries, which feed a microcontroller and not a Pi. The loads are
# estimates: measure your own, then see `crossbuck power`. Give each its charger's serial port.
power:
  power-source: &supply
    stations: [radio-source, detector-source, lamp-source]
    sensor: {type: ve-direct, port: /dev/ttyUSB1}
    battery: {volts: 12, capacity_ah: 5.5}
    panel_w: 5
    loads: &node
      board: {watts: 0.3}
      lamp: {watts: 0.1}
    add_pi_w: 3.5
  power-far: {<<: *supply, stations: [radio-far, lamp-far]}
  power-near: {<<: *supply, stations: [radio-near, lamp-near]}
  power-gate:
    <<: *supply
    stations: [radio-gate, coordinator, barrier, detector-gate, lamp-gate]
    panel_w: 10
    loads:
      <<: *node
      motor: {amps: 2, minutes_an_hour: 0.3}
      road-lights: {watts: 10, minutes_an_hour: 1}

# With `mqtt`, each pin is a topic: `crossbuck check` lists them.
pins:
  driver: mqtt

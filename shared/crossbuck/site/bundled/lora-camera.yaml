# Three LoRa nodes: geophones, then the coordinator and its signal, then the barrier and camera.
version: 1
name: lora-camera
title: Geophones and LoRa radios on a single line

# Each node has a broker of its own, at this address on its own computer.
broker: mqtt://127.0.0.1:1883

# No train is faster, accelerates harder or brakes worse than this.
line: {speed_kmh: 60, acceleration_m_s2: 0.3, braking_m_s2: 0.5}

tracks:
  1: {trains_from: [west]}

# Metres from the middle of the road, negative to the west. The berth finds a train waiting at
# the signal, and the island sensors prove that it has left the road.
sensors:
  ground:
    type: geophones
    at_m: -2000
    spacing_m: 10
    threshold_mm_s: 4     # find your own with `crossbuck calibrate`
    confirm_s: 3
    gap_s: 20
    station: detector-ground
  berth: {type: beam, at_m: -1112, station: detector-berth}
  west-island: {type: beam, at_m: -12, station: detector-island}
  east-island: {type: beam, at_m: 12, station: detector-island}

# At stop until the crossing is proved closed and clear.
signals:
  home: {side: west, distance_m: 1100}
  # Add `proved: true` to a signal whose relays are read back, so that a welded one is found.

barrier:
  entry: {drive: gravity, lower_s: 8, raise_s: 8}
  # proved: true      # once the lights, bell and arms' relays are read back

# Draw the zone and capture pictures of the empty crossing on the live page.
camera:
  source: /dev/video0
  lines: ["200,150 440,150", "140,270 500,270"]   # the danger zone lies between them
  # model: yolo11n.onnx   # a detector of your own, which names what it sees
  confidence: 0.5
  reports_per_s: 4
  train_gone_s: 5

timing:
  warning_s: 27       # the least that the road gets before a train
  amber_s: 3
  red_s: 4            # flashing reds, before the arms start down
  clear_delay_s: 5
  shut_alarm_s: 300   # the signal is far out, so every closure is long

# Channel 3 is 413 MHz: see what your country allows. Give each node its module's serial port.
# Stations that are not listed stand with the coordinator.
radio:
  type: e32
  channel: 3
  power_dbm: 10
  air_rate_bps: 9600
  duty_limit: 0.1
  range_m: 1200
  lease_s: 16
  nodes:
    radio-ground: {at_m: -2000, stations: [detector-ground]}
    radio-signal: {at_m: -1100, stations: [coordinator]}
    radio-barrier: {at_m: 0, stations: [barrier, camera, detector-island]}

# A battery at each node, with the published loads and capacity. That is a day's energy and no
# more: `crossbuck power` recommends a size. Give each its charger's serial port.
power:
  power-ground: &supply
    stations: [radio-ground, detector-ground]
    sensor: {type: ve-direct, port: /dev/ttyUSB1}
    battery: {volts: 12, capacity_ah: 6.75}
    loads:
      idle: {amps: 0.21, minutes_an_hour: 55}
      active: {amps: 0.25, minutes_an_hour: 5}
      lamp: {watts: 10, minutes_an_hour: 5}
    add_pi_w: 3.5       # those loads are a microcontroller's
  power-signal:
    <<: *supply
    stations: [radio-signal, coordinator, detector-berth, train-warning]
  power-barrier:
    <<: *supply
    stations: [radio-barrier, barrier, camera, detector-island]

# With `mqtt`, each pin is a topic: `crossbuck check` lists them.
pins:
  driver: mqtt

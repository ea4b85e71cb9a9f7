# Engines that stop by themselves unless the signal tells them, by radio, that it is clear.
version: 1
name: train-stop
title: A single line with an automatic train stop

# The crossing and each engine have a broker of their own, at this address on their own computer.
broker: mqtt://127.0.0.1:1883

# No train is faster or accelerates harder. The train stop allows for brakes that are 20 % worse.
line: {speed_kmh: 60, acceleration_m_s2: 0.3, braking_m_s2: 0.5}

tracks:
  1: {trains_from: [west]}

# Metres from the middle of the road, negative to the west. The berths find a train that has been
# stopped short of the signal, and the two island sensors prove that it has left the road.
sensors:
  strike-in: {type: beam, at_m: -1550, station: detector-west}
  outer-berth: {type: beam, at_m: -612, station: detector-west}
  berth: {type: beam, at_m: -412, station: detector-west}
  west-island: {type: beam, at_m: -12, station: detector-island}
  east-island: {type: beam, at_m: 12, station: detector-island}

# At stop until the crossing is proved closed and clear.
signals:
  home: {side: west, distance_m: 400, sighting_m: 400}
  # Add `proved: true` to a signal whose relays are read back, so that a welded one is found.

barrier:
  entry: {drive: gravity, lower_s: 8, raise_s: 8}
  obstacle_sensor: true
  # proved: true      # once the lights, bell and arms' relays are read back

timing:
  warning_s: 27       # the least that the road gets before a train
  amber_s: 3
  red_s: 4            # flashing reds, before the arms start down
  clear_delay_s: 2
  overdue_s: 300      # a slow train is a long time between the strike-in and the berth
  shut_alarm_s: 300

# `crossbuck check` lists each marker's tags.
train_stop:
  cabs: [cab-1, cab-2]
  markers_m: [1000, 800, 500, 250, 0]   # before the home
  nearest_m: 100
  farthest_m: 200
  power_steps_v: [18, 15, 12, 9]
  step_s: 2

# Channel 3 is 413 MHz: see what your country allows. Give each node its module's serial port.
radio:
  type: e32
  channel: 3
  power_dbm: 10
  air_rate_bps: 9600
  duty_limit: 0.1
  range_m: 2000
  lease_s: 12
  nodes:
    radio-signal: {at_m: -400, stations: [coordinator]}
    radio-cab-1: {stations: [cab-1]}
    radio-cab-2: {stations: [cab-2]}

# With `mqtt`, each pin is a topic: `crossbuck check` lists them.
pins:
  driver: mqtt

# One track, infrared beams, gravity half barriers, an obstacle sensor and driver's signals.
version: 1
name: rural
title: A single line across a country road

# The crossing's own MQTT broker.
broker: mqtt://127.0.0.1:1883

# No train is faster, accelerates harder or brakes worse than this.
line: {speed_kmh: 60, acceleration_m_s2: 0.3, braking_m_s2: 0.5}

tracks:
  1: {trains_from: [west, east]}

# Metres from the middle of the road, negative to the west. Each beam sensor is a pair of beams.
# The strike-in finds a train, the berth finds one waiting at the signal, and the two island
# sensors prove that it has left the road.
sensors:
  west-strike-in: {type: beam, at_m: -950, station: detector-west}
  west-berth: {type: beam, at_m: -332, station: detector-west}
  west-island: {type: beam, at_m: -12, station: detector-island}
  east-island: {type: beam, at_m: 12, station: detector-island}
  east-berth: {type: beam, at_m: 332, station: detector-east}
  east-strike-in: {type: beam, at_m: 950, station: detector-east}

# At stop until the crossing is proved closed and clear.
signals:
  west-home: {side: west, distance_m: 320}
  east-home: {side: east, distance_m: 320}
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

# With `mqtt`, each pin is a topic: `crossbuck check` lists them.
pins:
  driver: mqtt

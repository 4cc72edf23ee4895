"""One made-up network in each structured format. Ash and Birch are a degree apart."""

import json

SNDLIB_NATIVE = """?SNDlib native format; type: network; version: 1.0
# made up
META (
  granularity = 1year
)
NODES (
  Ash ( 8.25 50.10 )
  Birch ( 8.25 51.10 )
  Cedar ( 100.40 50.30 )
)
LINKS (
  L1 ( Ash Birch ) 0.00 0.00 7.00 0.00 ( 40.00 9.00 )
  L2 ( Birch Ash ) 0.00 0.00 7.00 0.00 ( )
  L3 ( Birch Cedar ) 0.00 0.00 7.00 0.00 ( )
)
DEMANDS (
  D1 ( Ash Cedar ) 1 12.50 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P1 ( L1 L3 )
  )
)
"""

SNDLIB_XML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network"><networkStructure>
<nodes coordinatesType="geographical">
<node id="Ash"><coordinates><x>8.25</x><y>50.1</y></coordinates></node>
<node id="Birch"><coordinates><x>8.25</x><y>51.1</y></coordinates></node>
<node id="Cedar"><coordinates><x>100.4</x><y>50.3</y></coordinates></node>
</nodes><links>
<link id="L1"><source>Ash</source><target>Birch</target></link>
<link id="L3"><source>Birch</source><target>Cedar</target></link>
</links></networkStructure><demands>
<demand id="D1"><source>Ash</source><target>Cedar</target><demandValue>12.5</demandValue></demand>
</demands></network>
"""

GML = """graph [
  node [ id 0 label "Ash" Longitude 8.25 Latitude 50.1 ]
  node [ id 1 label "Birch" Longitude 8.25 Latitude 51.1 ]
  node [ id 2 label "Cedar" ]
  edge [ source 0 target 1 LinkLabel "10 Gb/s [old]" ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 2 ]
]
"""

GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="n" for="node" attr.name="label" attr.type="string"/>
<key id="x" for="node" attr.name="Longitude" attr.type="double"/>
<key id="y" for="node" attr.name="Latitude" attr.type="double"/>
<graph edgedefault="undirected">
<node id="0"><data key="n">Ash</data><data key="x">8.25</data><data key="y">50.1</data></node>
<node id="1"><data key="n">Birch</data><data key="x">8.25</data><data key="y">51.1</data></node>
<node id="2"><data key="n">Cedar</data></node>
<edge source="0" target="1"/><edge source="1" target="0"/><edge source="1" target="2"/>
</graph></graphml>
"""

NET2PLAN_OLD = """<network><physicalTopology>
<node name="Ash" xCoord="0" yCoord="0"/><node name="Birch" xCoord="0" yCoord="1"/>
<node name="Cedar" xCoord="1" yCoord="1"/>
<link originNodeId="0" destinationNodeId="1" linkLengthInKm="111.2"/>
<link originNodeId="1" destinationNodeId="2" linkLengthInKm="80"/>
</physicalTopology><demandSet>
<demandEntry ingressNodeId="0" egressNodeId="2" offeredTrafficInErlangs="12.5"/>
</demandSet></network>
"""

NET2PLAN_NEW = """<network version="5">
<node id="4" name="Ash" xCoord="0" yCoord="0"/><node id="9" name="Birch" xCoord="0" yCoord="1"/>
<node id="6" name="Cedar" xCoord="1" yCoord="1"/>
<layer id="1" name="IP"><link id="20" originNodeId="4" destinationNodeId="6" lengthInKm="5"/>
<demand id="21" ingressNodeId="4" egressNodeId="6" offeredTraffic="12.5"/></layer>
<layer id="2" name="WDM"><link id="22" originNodeId="4" destinationNodeId="9" lengthInKm="111.2"/>
<link id="23" originNodeId="9" destinationNodeId="6" lengthInKm="80"/></layer>
</network>
"""

NODE_LINK = json.dumps(
    {
        "nodes": [{"id": "Ash"}, {"id": "Birch"}, {"id": "Cedar"}],
        "links": [
            {"source": "Ash", "target": "Birch", "distance": 111.2},
            {"source": "Birch", "target": "Cedar", "distance": 80},
        ],
    },
    indent=1,
)

_LINE = ["trx Ash", "roadm Ash", "f1", "amp", "f2", "roadm Birch", "f3", "roadm Cedar"]
GNPY = json.dumps(
    {
        "elements": [
            *({"uid": uid, "type": "Roadm"} for uid in _LINE if uid.startswith("roadm")),
            {"uid": "trx Ash", "type": "Transceiver"},
            {"uid": "amp", "type": "Edfa"},
            {"uid": "f1", "type": "Fiber", "params": {"length": 60, "length_units": "km"}},
            {"uid": "f2", "type": "RamanFiber", "params": {"length": 51200, "length_units": "m"}},
            {"uid": "f3", "type": "Fiber", "params": {"length": 80, "length_units": "km"}},
        ],
        "connections": [
            {"from_node": _LINE[step], "to_node": _LINE[step + 1]} for step in range(len(_LINE) - 1)
        ],
    },
    indent=1,
)

STRUCTURED = {
    "SNDlib native": SNDLIB_NATIVE,
    "SNDlib XML": SNDLIB_XML,
    "GML": GML,
    "GraphML": GRAPHML,
    "Net2Plan old": NET2PLAN_OLD,
    "Net2Plan new": NET2PLAN_NEW,
    "node-link JSON": NODE_LINK,
    "GNPy JSON": GNPY,
}

<?xml version="1.0" encoding="UTF-8"?>
<d2:payload xmlns:d2="urn:d2" xmlns:egi="urn:egi" xmlns:fac="urn:fac" xmlns:com="urn:com" xmlns:loc="urn:loc"><egi:energyInfrastructureTable id="t">
<egi:energyInfrastructureSite id="s1"><fac:name><com:values><com:value lang="es">Mesón</com:value></com:values></fac:name>
  <fac:locationReference><loc:coordinatesForDisplay><loc:latitude>40.0101</loc:latitude><loc:longitude>-3.0101</loc:longitude></loc:coordinatesForDisplay></fac:locationReference>
  <egi:energyInfrastructureStation id="a"><egi:refillPoint id="p1">
    <egi:connector><egi:connectorType>chademo</egi:connectorType><egi:chargingMode>mode4DC</egi:chargingMode><egi:maxPowerAtSocket>50000.0</egi:maxPowerAtSocket></egi:connector>
    <egi:connector><egi:connectorType>iec62196T2</egi:connectorType><egi:chargingMode>mode3AC3p</egi:chargingMode><egi:maxPowerAtSocket>43000.0</egi:maxPowerAtSocket></egi:connector>
  </egi:refillPoint></egi:energyInfrastructureStation></egi:energyInfrastructureSite>
<egi:energyInfrastructureSite id="s2"><fac:name><com:values><com:value lang="es">Plaza</com:value></com:values></fac:name>
  <fac:locationReference><loc:coordinatesForDisplay><loc:latitude>39.5601</loc:latitude><loc:longitude>-1.9001</loc:longitude></loc:coordinatesForDisplay></fac:locationReference>
  <egi:energyInfrastructureStation id="b"><egi:refillPoint id="p2">
    <egi:connector><egi:connectorType>domesticF</egi:connectorType><egi:maxPowerAtSocket>1400.0</egi:maxPowerAtSocket></egi:connector>
  </egi:refillPoint></egi:energyInfrastructureStation></egi:energyInfrastructureSite>
</egi:energyInfrastructureTable></d2:payload>

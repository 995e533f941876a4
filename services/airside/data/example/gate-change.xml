<?xml version="1.0" encoding="UTF-8"?>
<!-- An AIDX message that moves YY900 to gate A6. Its times are UTC. -->
<IATA_AIDX_FlightLegNotifRQ xmlns="http://www.iata.org/IATA/2007/00"
                            Version="22.1" TimeStamp="2026-06-15T07:30:00Z">
  <FlightLeg>
    <LegIdentifier>
      <Airline>YY</Airline>
      <FlightNumber>900</FlightNumber>
      <DepartureAirport>LIS</DepartureAirport>
      <ArrivalAirport>JFK</ArrivalAirport>
      <OriginDate>2026-06-15</OriginDate>
    </LegIdentifier>
    <LegData>
      <AirportResources Usage="Actual">
        <Resource DepartureOrArrival="Departure">
          <PassengerGate>A6</PassengerGate>
        </Resource>
      </AirportResources>
      <OperationTime OperationQualifier="OFB" TimeType="SCT">2026-06-15T10:00:00Z</OperationTime>
    </LegData>
  </FlightLeg>
</IATA_AIDX_FlightLegNotifRQ>

abstract component output="false" displayName="A figure" { abstract function area(); function describe() {} }
